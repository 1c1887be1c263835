import { type Counters, type Counts, declareCounters } from '../core/counters.js';
import type { Arbiter, Sender } from './arbiter.js';
import type { Lane, Topology } from './topology.js';

export const fabricCounters = declareCounters('fabric', {
  registerForwards: 'Register values put on a forwarding bus, relays and answers included',
  memoryForwards: 'Stores, nullifies and answers put on a forwarding bus',
  predicateForwards: 'Predicate transfers put on a forwarding bus',
  registerRequests: 'Register requests put on a backwarding bus',
  memoryRequests: 'Memory requests put on a backwarding bus',
  predicateRequests: 'Requests to resend predicates put on a backwarding bus',
  relays: 'Previous values forwarded by a disabled or squashed station',
  nullifies: 'Nullifies sent by a store that changed address or was disabled',
  registerSlots: 'Register transfers that the forwarding buses of occupied segments could have carried',
});

/** Grants transfer slots: the topology says whether a bus is free, and an arbiter may still hold the sender back. */
export class Buses {
  readonly counts: Counts<typeof fabricCounters>;

  constructor(
    readonly topology: Topology,
    public arbiter: Arbiter | null,
    counters: Counters,
  ) {
    this.counts = counters.of(fabricCounters);
  }

  /** Whether a sender needs more than a free slot. If not, a stage may count slots off and spend them at once. */
  isGated(): boolean {
    return this.arbiter !== null || this.topology.claim !== undefined;
  }

  /** The lane has a free slot; whether this sender may have it. */
  admits(lane: Lane, group: number, sender: Sender): boolean {
    return (this.arbiter?.allows(lane, sender) ?? true) && (this.topology.claim?.(lane, group) ?? true);
  }

  /** Takes one slot, if the sender can have it. */
  grant(lane: Lane, group: number, sender: Sender): boolean {
    if (this.topology.free(lane) === 0 || (this.isGated() && !this.admits(lane, group, sender))) return false;
    this.topology.spend(lane, 1);
    return true;
  }
}

/** Transfers of every kind, in both directions. */
export function totalTransfers(counters: Readonly<Record<string, number>>): number {
  const kinds = ['register', 'memory', 'predicate'];
  return kinds.reduce((sum, kind) => sum + counters[`fabric.${kind}Forwards`] + counters[`fabric.${kind}Requests`], 0);
}

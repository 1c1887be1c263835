import type { Clock } from '../core/clock.js';
import type { Counters, Counts } from '../core/counters.js';
import type { Arbiter, Sender } from '../fabric/arbiter.js';
import { fabricCounters } from '../fabric/buses.js';
import type { Lane } from '../fabric/topology.js';
import { WireDelay } from '../fabric/wire-delay.js';
import type { OptiflowConfig } from './parameters.js';

/** The one span of buses that joins all stations. Any operand may take any bus (Morano 2007, section 4.2). */
export class Span {
  readonly counts: Counts<typeof fabricCounters>;
  readonly width: number;
  /** The cycles beyond the first that a transfer spends on a bus. */
  readonly wireDelay: number;
  arbiter: Arbiter | null;
  /** The buses of each direction that are still free in this cycle. */
  forward = 0;
  backward = 0;

  constructor(config: OptiflowConfig, clock: Clock, counters: Counters) {
    this.counts = counters.of(fabricCounters);
    this.width = config['optiflow.buses'];
    this.wireDelay = Math.max(0, config['optiflow.busDelay'] - 1);
    this.arbiter = this.wireDelay === 0 ? null : new WireDelay(clock, this.wireDelay);
  }

  open(): void {
    this.forward = this.width;
    this.backward = this.width;
  }

  grantForward(lane: Lane, sender: Sender): boolean {
    if (this.forward === 0 || (this.arbiter !== null && !this.arbiter.allows(lane, sender))) return false;
    this.forward--;
    return true;
  }

  grantBackward(lane: Lane, sender: Sender): boolean {
    if (this.backward === 0 || (this.arbiter !== null && !this.arbiter.allows(lane, sender))) return false;
    this.backward--;
    return true;
  }
}

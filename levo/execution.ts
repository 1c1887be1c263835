import type { Clock } from '../core/clock.js';
import { isPipelined, latencyTable } from '../core/config/latency.js';
import { Kind } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import type { AddressSpace } from '../core/program/address-space.js';
import { EXECUTE } from '../fabric/arbiter.js';
import type { Observer } from './observer.js';
import type { Parts } from './parts.js';
import type { Steering } from './steering.js';
import { type Segment, Work } from './window/segment.js';
import type { LevoBank, LevoStation } from './window/station.js';

/** The processing elements. Each starts one execution a cycle for its sharing group: the oldest, mainline first. */
export class Execution {
  /** Some station wanted a processing element, or was in one, since this was last cleared. */
  active = false;
  private readonly clock: Clock;
  private readonly datapath: Datapath;
  private readonly memory: AddressSpace;
  private readonly observer: Observer | null;
  private readonly latencies: Int32Array;
  private readonly executesDisabled: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly steering: Steering,
  ) {
    this.clock = parts.clock;
    this.datapath = parts.guest.datapath;
    this.memory = parts.guest.memory;
    this.observer = parts.observer;
    this.latencies = latencyTable(parts.config);
    this.executesDisabled = parts.config['levo.executeDisabled'];
  }

  /** Ends the executions that are due and starts new ones. Returns what the segment's stations have for the buses. */
  step(segment: Segment): number {
    const { banks, home } = segment;
    let work = 0;
    for (let at = 0; at < banks.length; at++) {
      const bank = banks[at];
      const active = this.executesDisabled ? bank.live : bank.enabled;
      if (home === segment) bank.served = 0;
      if (bank.executing !== 0) this.finish(bank);
      if ((bank.ready & active) !== 0) this.issue(bank, bank.ready & active, home.banks[at]);
      bank.contending = bank.forwarding;
      if ((bank.requesting & (active | bank.relaying)) !== 0) work |= Work.RegisterRequests;
      if ((bank.loading & active) !== 0) work |= Work.MemoryRequests;
      if (bank.resending !== 0) work |= Work.Resends;
      if (bank.forwarding !== 0) work |= Work.Registers;
      if (bank.storing !== 0) work |= Work.Memory;
      if (bank.predicating !== 0) work |= Work.Predicates;
    }
    return work;
  }

  private finish(bank: LevoBank): void {
    const { now } = this.clock;
    this.active = true;
    for (let bits = bank.executing; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      if (station.finishesAt > now || !station.finish(this.memory)) continue;
      if (station.nextPc !== station.handsTo || station.kind >= Kind.Branch) this.steering.executed(station);
      if (this.observer !== null && station.hasResult) this.observer.result(station);
    }
  }

  /** `elements` is the mainline bank of the same place, which keeps the account of its processing elements. */
  private issue(bank: LevoBank, ready: number, elements: LevoBank): void {
    const { now } = this.clock;
    const { arbiter } = this.parts.buses;
    this.active = true;
    for (let bits = ready & ~elements.served; bits !== 0; ) {
      const station = bank.oldest(bits);
      bits ^= station.bit;
      if (arbiter !== null && !arbiter.allows(EXECUTE, station)) continue;
      const latency = this.latencies[station.kind];
      if (!isPipelined(station.kind) && !this.claimDivider(station, now + latency)) continue;
      station.execute(this.datapath, now + latency);
      elements.served |= station.groupBits;
      bits &= ~station.groupBits;
      this.parts.core.executions++;
      if (this.observer !== null) this.observer.execute(station, latency);
    }
  }

  private claimDivider(station: LevoStation, until: number): boolean {
    const { dividerFreeAt } = station.segment.home;
    if (dividerFreeAt[station.group] > this.clock.now) return false;
    dividerFreeAt[station.group] = until;
    return true;
  }
}

import type { Clock } from '../core/clock.js';
import { isPipelined, latencyTable } from '../core/config/latency.js';
import { Kind } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import type { AddressSpace } from '../core/program/address-space.js';
import { EXECUTE } from '../fabric/arbiter.js';
import type { Buses } from '../fabric/buses.js';
import type { Observer } from './observer.js';
import type { Parts } from './parts.js';
import type { Steering } from './steering.js';
import type { LevoBank } from './window/bank.js';
import type { Segment } from './window/segment.js';
import type { LevoStation } from './window/station.js';

const ACCESSES = (1 << Kind.Load) | (1 << Kind.Store);

/** The processing elements. Each starts one execution a cycle for its sharing group: the oldest, mainline first. */
export class Execution {
  private readonly clock: Clock;
  private readonly datapath: Datapath;
  private readonly memory: AddressSpace;
  private readonly buses: Buses;
  private readonly observer: Observer | null;
  private readonly core: Parts['core'];
  private readonly latencies: Int32Array;
  /** A bit for each kind that takes more than a cycle. */
  private readonly slowKinds: number;
  /** All ones if disabled stations execute too. */
  private readonly ifDisabled: number;

  constructor(
    parts: Parts,
    private readonly steering: Steering,
  ) {
    this.clock = parts.clock;
    this.datapath = parts.guest.datapath;
    this.memory = parts.guest.memory;
    this.buses = parts.buses;
    this.observer = parts.observer;
    this.core = parts.core;
    this.latencies = latencyTable(parts.config);
    this.slowKinds = this.latencies.reduce((kinds, latency, kind) => (latency > 1 ? kinds | (1 << kind) : kinds), 0);
    this.ifDisabled = parts.ifDisabled;
  }

  /** Ends the executions that are due, on the mainline and on the paths beside it. Returns whether any was under way. */
  finish(home: Segment): boolean {
    let any = 0;
    for (let segment: Segment | null = home; segment !== null; segment = segment.nextPath) {
      for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
        const { executing } = bank;
        any |= executing;
        bank.executing = (executing & bank.slow) === 0 ? 0 : this.stillExecuting(bank);
        const eventful = executing & ~bank.unexecuted() & (this.observer === null ? bank.eventful : -1);
        for (let bits = eventful; bits !== 0; bits &= bits - 1) this.end(bank.oldest(bits));
        bank.contending = bank.forwarding();
      }
    }
    return any !== 0;
  }

  private stillExecuting(bank: LevoBank): number {
    for (let bits = bank.executing & bank.slow; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      if (station.finishesAt <= this.clock.now) bank.slow &= ~station.bit;
    }
    return bank.executing & bank.slow;
  }

  private end(station: LevoStation): void {
    if (station.kind === Kind.Load) station.aimLoad(this.memory);
    else if (station.kind === Kind.Store) station.aimStore();
    else if (station.nextPc !== station.follows) this.steering.executed(station);
    if (this.observer !== null && station.hasResult) this.observer.result(station);
  }

  /** Starts executions. Returns whether any station wanted to. */
  issue(home: Segment): boolean {
    let any = 0;
    for (let segment: Segment | null = home; segment !== null; segment = segment.nextPath) {
      // The mainline bank of the same place keeps the account of the processing elements.
      let elements: LevoBank | null = home.firstBank;
      for (let bank: LevoBank | null = segment.firstBank; bank !== null && elements !== null; bank = bank.next) {
        const ready = bank.ready() & (bank.enabled | (bank.live & this.ifDisabled));
        const served: number = segment === home ? 0 : elements.served;
        any |= ready;
        elements.served = (ready & ~served) === 0 ? served : served | this.start(bank, ready & ~served);
        elements = elements.next;
      }
    }
    return any !== 0;
  }

  /** Returns the stations of every group whose processing element it used. */
  private start(bank: LevoBank, ready: number): number {
    const { datapath, observer } = this;
    const { arbiter } = this.buses;
    let served = 0;
    let started = 0;
    for (let bits = ready; bits !== 0; ) {
      const station = bank.oldest(bits);
      const { bit, kind } = station;
      bits ^= bit;
      if (arbiter !== null && !arbiter.allows(EXECUTE, station)) continue;
      if (((this.slowKinds >> kind) & 1) === 0) bank.slow &= ~bit;
      else if (!this.startSlowly(station)) continue;
      station.execute(datapath);
      const { nextPc } = station;
      bank.eventful = (bank.eventful & ~bit) | (bit & -((ACCESSES >> kind) & 1));
      bank.astray &= ~bit;
      if (nextPc !== station.handsTo || nextPc !== station.follows) {
        bank.eventful |= bit;
        if (nextPc !== station.handsTo) bank.astray |= bit;
      }
      served |= station.groupBits;
      bits &= ~served;
      started++;
      if (observer !== null) observer.execute(station, this.latencies[kind]);
    }
    this.core.executions += started;
    return served;
  }

  /** Returns false if the operation needs the unpipelined unit, and that is busy. */
  private startSlowly(station: LevoStation): boolean {
    const { now } = this.clock;
    const finishesAt = now + this.latencies[station.kind];
    if (!isPipelined(station.kind)) {
      const { dividerFreeAt } = station.segment.home;
      if (dividerFreeAt[station.group] > now) return false;
      dividerFreeAt[station.group] = finishesAt;
    }
    station.finishesAt = finishesAt;
    station.bank.slow |= station.bit;
    return true;
  }
}

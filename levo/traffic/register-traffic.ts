import type { Clock } from '../../core/clock.js';
import { REGISTERS } from '../../core/isa/instruction.js';
import type { OperandBlock } from '../../core/station/operand-block.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import type { Buses } from '../../fabric/buses.js';
import { Lane } from '../../fabric/topology.js';
import { TransferKind } from '../../fabric/transfer.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import type { LevoBank } from '../window/bank.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';

/** Register requests and values on the buses of one segment. The oldest sender goes first. */
export class RegisterTraffic {
  private readonly buses: Buses;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly ifDisabled: number;

  constructor(private readonly parts: Parts) {
    this.buses = parts.buses;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.ifDisabled = parts.ifDisabled;
  }

  backward(segment: Segment): void {
    const { topology } = this.buses;
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
      bank.requesting &= bank.lacking() | bank.guessing;
      const asking = bank.requesting & (bank.enabled | (bank.live & this.ifDisabled));
      for (let bits = asking | bank.relayWaiting; bits !== 0; bits &= bits - 1) {
        if (topology.isFull(Lane.BackwardRegister)) return;
        const station = bank.oldest(bits);
        if ((bank.relayWaiting & station.bit) !== 0) this.requestBlock(station, station.previous);
        if ((asking & station.bit) !== 0 && this.requestSources(station)) bank.requesting &= ~station.bit;
      }
    }
    for (const { requests } = segment.bottom.registers; requests.length !== 0; requests.pop()) {
      const { address, readyAt } = requests.front();
      if (readyAt > this.clock.now || !this.request(segment, address, segment.groups - 1, null)) return;
    }
  }

  /** Returns whether the station has nothing left to ask for. */
  private requestSources(station: LevoStation): boolean {
    const { source1, source2, source3 } = station;
    return (
      (!source1.needsRequest() || this.requestBlock(station, source1)) &&
      (!source2.needsRequest() || this.requestBlock(station, source2)) &&
      (!source3.needsRequest() || this.requestBlock(station, source3))
    );
  }

  /** Stations snoop the backwarding bus too, so one whose register is already on its way does not ask again. */
  private requestBlock(station: LevoStation, block: OperandBlock): boolean {
    const { segment } = station;
    if (!block.needsRequest()) return true;
    block.requested =
      segment.top.registers.isQueued(block.register) || this.request(segment, block.register, station.group, station);
    return block.requested;
  }

  /**
   * A whole column is loaded at once, so a writer inside the segment is sure to broadcast unasked. Only the filter
   * unit has to answer.
   */
  private request(segment: Segment, register: number, group: number, station: LevoStation | null): boolean {
    const { buses, observer } = this;
    const filter = segment.top.registers;
    if (!filter.forwards.hasRoom() || !filter.requests.hasRoom()) return this.stall();
    if (!buses.grant(Lane.BackwardRegister, group, station ?? segment.bottom)) return false;
    buses.counts.registerRequests++;
    const atHead = segment.top === this.parts.window.headUnit;
    const answered = filter.request(register, atHead, group, this.clock.now + this.hopDelay);
    if (observer !== null) observer.request(segment, 'register', station, register, answered);
    return true;
  }

  forward(segment: Segment): void {
    const { buses } = this;
    const { topology } = buses;
    const filter = segment.top.registers;
    const { forwards } = filter;
    while (forwards.length !== 0 && segment.forkRow < 0) {
      if (topology.isFull(Lane.ForwardRegister)) return;
      const { address, kind, group, readyAt } = forwards.front();
      if (readyAt > this.clock.now || !this.sendFromFilter(segment, kind, address, group)) break;
      filter.pop(address);
    }
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
      for (let bits = bank.contending; bits !== 0; bits &= bits - 1) {
        if (topology.isFull(Lane.ForwardRegister)) return;
        bits &= bank.forwarding();
        if (bits === 0) break;
        if (!this.hasRoom(segment)) return;
        const station = bank.oldest(bits);
        if (buses.grant(Lane.ForwardRegister, station.group, station)) this.sendFromStation(segment, station);
      }
    }
    if (filter.owed !== 0 && segment.forkRow < 0) this.rotate(segment);
  }

  /** With the slots that are left, sends the new filter unit below the registers that it has not been given. */
  private rotate(segment: Segment): void {
    const filter = segment.top.registers;
    for (; filter.owed !== 0; filter.owed--) {
      const register = REGISTERS - filter.owed;
      const group = register % segment.groups;
      if (filter.holds(register) && !this.sendFromFilter(segment, TransferKind.Update, register, group)) return;
    }
  }

  private sendFromStation(segment: Segment, station: LevoStation): void {
    const { bank, output, tag, group } = station;
    if ((bank.relaying & station.bit) !== 0) this.buses.counts.relays++;
    station.forward();
    if (this.observer !== null) this.observer.stationForward(station);
    const { sentLow, sentHigh } = station;
    bank.broadcast(output, tag, sentLow, sentHigh);
    this.broadcast(segment, bank.next, output.register, tag, sentLow, sentHigh, group);
  }

  private sendFromFilter(segment: Segment, kind: TransferKind, register: number, group: number): boolean {
    const { top } = segment;
    if (!this.hasRoom(segment) || !this.buses.grant(Lane.ForwardRegister, group, top)) return false;
    if (this.observer !== null) this.observer.filterForward(segment, kind, register);
    const { registers } = top;
    const low = registers.low(register);
    this.broadcast(segment, segment.firstBank, register, FILTER_TAG, low, registers.high(register), group);
    return true;
  }

  /** The mainline never waits for a disjoint path that listens: one that cannot keep up is freed. */
  private hasRoom(segment: Segment): boolean {
    return segment.bottom.registers.forwards.hasRoom() || this.stall();
  }

  private stall(): false {
    this.parts.filters.counts.queueStalls++;
    return false;
  }

  /** Delivers a transfer to the banks from `first` on, to the filter unit below, and to the paths that fork later. */
  private broadcast(
    segment: Segment,
    first: LevoBank | null,
    register: number,
    tag: number,
    low: number,
    high: number,
    group: number,
  ): void {
    const { observer } = this;
    const readyAt = this.clock.now + this.hopDelay;
    this.buses.counts.registerForwards++;
    for (let path = segment, bank = first; ; bank = path.firstBank) {
      for (; bank !== null; bank = bank.next) bank.broadcast(bank.headOf(register), tag, low, high);
      const filter = path.bottom.registers;
      const changed = filter.snarf(register, tag, low, high);
      const passed = filter.pass(register, changed, group, readyAt);
      if (observer !== null) observer.registerAtFilter(path, register, changed, passed);
      const reach = this.buses.topology.reach(group, path.groups);
      if (reach > 0 && changed && filter.connected) this.overhear(path.next, reach, register, low, high);
      const listener = segment.nextListener(path, tag);
      if (listener === null) return;
      path = listener;
    }
  }

  /** A bus that overlaps the next segment reaches its first groups before the filter unit repeats the value. */
  private overhear(below: Segment | null, groups: number, register: number, low: number, high: number): void {
    for (let path = below; below !== null && path !== null; path = below.nextListener(path, FILTER_TAG)) {
      for (let group = 0; group < groups && group < path.groups; group++) {
        const bank = path.banks[group];
        bank.broadcast(bank.headOf(register), FILTER_TAG, low, high);
      }
    }
  }
}

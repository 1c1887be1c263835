import type { Clock } from '../../core/clock.js';
import { REGISTERS } from '../../core/isa/instruction.js';
import type { OperandBlock } from '../../core/station/operand-block.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import type { Buses } from '../../fabric/buses.js';
import { Lane } from '../../fabric/topology.js';
import { TransferKind } from '../../fabric/transfer-queue.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';

/** Register requests and values on the buses of one segment. The oldest sender goes first. */
export class RegisterTraffic {
  private readonly buses: Buses;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly groupStations: number;
  private readonly executesDisabled: boolean;

  constructor(private readonly parts: Parts) {
    this.buses = parts.buses;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.groupStations = parts.config['levo.stations'];
    this.executesDisabled = parts.config['levo.executeDisabled'];
  }

  backward(segment: Segment): void {
    const { topology } = this.buses;
    for (const bank of segment.banks) {
      const active = this.executesDisabled ? bank.live : bank.enabled;
      for (let bits = bank.requesting & (active | bank.relaying); bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        if (this.requestOperands(station, (active & station.bit) !== 0)) bank.requesting &= ~station.bit;
        else if (topology.isFull(Lane.BackwardRegister)) return;
      }
    }
    const { bottom } = segment;
    const { requests } = bottom.registers;
    while (requests.isReady(this.clock.now) && this.request(segment, requests.address, segment.groups - 1, null)) {
      requests.pop();
    }
  }

  /** Returns whether the station has nothing left to ask for. */
  private requestOperands(station: LevoStation, active: boolean): boolean {
    const { previous } = station;
    if (
      (station.bank.relaying & station.bit) !== 0 &&
      previous.needsRequest() &&
      !this.requestBlock(station, previous)
    ) {
      return false;
    }
    if (!active) return true;
    for (let block = station.wantedSource(); block !== null; block = station.wantedSource()) {
      if (!this.requestBlock(station, block)) return false;
    }
    return true;
  }

  /** Stations snoop the backwarding bus too, so one whose register is already on its way does not ask again. */
  private requestBlock(station: LevoStation, block: OperandBlock): boolean {
    const { segment } = station;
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
    if (!filter.forwards.hasRoom() || !filter.requests.hasRoom()) {
      this.parts.filters.counts.queueStalls++;
      return false;
    }
    if (!buses.grant(Lane.BackwardRegister, group, station ?? segment.bottom)) return false;
    buses.counts.registerRequests++;
    const atHead = segment.top === this.parts.window.headUnit;
    const answered = filter.request(register, atHead, group, this.clock.now + this.hopDelay);
    if (observer !== null) observer.request(segment, 'register', station, register, answered);
    return true;
  }

  forward(segment: Segment): void {
    const { buses } = this;
    if (segment.forkRow < 0) this.forwardFromFilter(segment);
    for (const bank of segment.banks) {
      for (let bits = bank.contending; (bits & bank.forwarding) !== 0; bits &= bits - 1) {
        if (buses.topology.isFull(Lane.ForwardRegister)) return;
        bits &= bank.forwarding;
        const station = bank.oldest(bits);
        if (!this.hasRoom(segment)) return;
        if (!buses.grant(Lane.ForwardRegister, station.group, station)) continue;
        station.forward();
        if (!station.enabled) buses.counts.relays++;
        const { register } = station.previous;
        if (this.observer !== null) this.observer.stationForward(station);
        this.broadcast(segment, register, station.tag, station.sentLow, station.sentHigh, station.group);
      }
    }
    if (segment.top.registers.owed !== 0 && segment.forkRow < 0) this.rotate(segment);
  }

  private forwardFromFilter(segment: Segment): void {
    const filter = segment.top.registers;
    const { forwards } = filter;
    while (forwards.isReady(this.clock.now)) {
      const { address, kind, group } = forwards;
      if (!this.sendFromFilter(segment, kind, address, group)) return;
      filter.pop();
    }
  }

  /** With the slots that are left, sends the new filter unit below the registers that it has not been given. */
  private rotate(segment: Segment): void {
    const filter = segment.top.registers;
    for (; filter.owed !== 0; filter.owed--) {
      const register = REGISTERS - filter.owed;
      if (
        filter.holds(register) &&
        !this.sendFromFilter(segment, TransferKind.Update, register, register % segment.groups)
      )
        return;
    }
  }

  private sendFromFilter(segment: Segment, kind: TransferKind, register: number, group: number): boolean {
    const { top } = segment;
    if (!this.hasRoom(segment) || !this.buses.grant(Lane.ForwardRegister, group, top)) return false;
    if (this.observer !== null) this.observer.filterForward(segment, kind, register);
    this.broadcast(segment, register, FILTER_TAG, top.registers.low(register), top.registers.high(register), group);
    return true;
  }

  /** Every filter unit that will hear the transfer has room to pass it on. */
  private hasRoom(segment: Segment): boolean {
    let room = segment.bottom.registers.forwards.hasRoom();
    for (const path of segment.disjoint) room &&= path.forkRow < 0 || path.bottom.registers.forwards.hasRoom();
    if (!room) this.parts.filters.counts.queueStalls++;
    return room;
  }

  private broadcast(segment: Segment, register: number, tag: number, low: number, high: number, group: number): void {
    this.buses.counts.registerForwards++;
    this.deliver(segment, register, tag, low, high, group);
    for (const path of segment.disjoint) {
      if (path.hears(tag)) this.deliver(path, register, tag, low, high, group);
    }
  }

  private deliver(segment: Segment, register: number, tag: number, low: number, high: number, group: number): void {
    segment.index.broadcast(register, tag, low, high, segment.stations.length);
    const filter = segment.bottom.registers;
    const changed = filter.snarf(register, tag, low, high);
    const passed = filter.pass(register, changed, group, this.clock.now + this.hopDelay);
    if (this.observer !== null) this.observer.registerAtFilter(segment, register, changed, passed);
    if (!changed || !filter.connected) return;
    // A bus that overlaps the next segment reaches its first groups before the filter unit repeats the value.
    const reach = this.buses.topology.reach(group, segment.groups);
    if (reach > 0) segment.next?.index.broadcast(register, FILTER_TAG, low, high, reach * this.groupStations);
  }
}

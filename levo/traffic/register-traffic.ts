import { NONE } from '../../core/arena/arena.js';
import { Ring, rings } from '../../core/arena/ring.js';
import { mergeBits } from '../../core/bits.js';
import { type Clock, isLater } from '../../core/clock.js';
import { REGISTERS } from '../../core/isa/instruction.js';
import { IssueStation } from '../../core/station/issue-station.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import type { Sender } from '../../fabric/arbiter.js';
import type { Buses } from '../../fabric/buses.js';
import { Lane } from '../../fabric/topology.js';
import { TransferKind, transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import { HeldRegister, type RegisterFilter } from '../../filters/register-filter.js';
import type { FilterSettings } from '../../filters/settings.js';
import { REGISTER_FORWARDS, REGISTER_REQUESTS, units } from '../../filters/unit.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import { Chains, headOf } from '../window/chains.js';
import { type Bank, type Block, banks, blocks, OUTPUT, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { Window } from '../window/window.js';

/** All ones if the block has neither heard nor asked. */
function ifWanting(block: Block): number {
  return ((blocks.tag[block] - FILTER_TAG) >> 31) & (blocks.requested[block] - 1);
}

/** The first source that the station has still to ask for, or `NONE`. */
function sourceToRequest(station: Station): Block {
  const first = stations.source1[station];
  const second = stations.source2[station];
  const third = stations.source3[station];
  return mergeBits(mergeBits(third & ifWanting(third), second, ifWanting(second)), first, ifWanting(first));
}

/** Register requests and values on the buses of one segment. The oldest sender goes first. */
export class RegisterTraffic {
  private readonly window: Window;
  private readonly filterCounts: FilterSettings['counts'];
  private readonly overlaps: boolean;
  private readonly buses: Buses;
  private readonly filter: RegisterFilter;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly queueEntries: number;
  private readonly ifDisabled: number;

  constructor(parts: Parts) {
    this.window = parts.window;
    this.filterCounts = parts.filters.settings.counts;
    this.overlaps = parts.config['levo.topology'] === 'overlapped';
    this.buses = parts.buses;
    this.filter = parts.filters.registers;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.queueEntries = parts.filters.settings.queueEntries;
    this.ifDisabled = parts.ifDisabled;
  }

  backward(segment: Segment): void {
    const { topology } = this.buses;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      const requesting = banks.requesting[bank] & (StationBank.lacking(bank) | banks.guessing[bank]);
      const asking = requesting & (banks.enabled[bank] | (banks.live[bank] & this.ifDisabled));
      const relayWaiting = banks.relayWaiting[bank];
      banks.requesting[bank] = requesting;
      for (let bits = asking | relayWaiting; bits !== 0; bits &= bits - 1) {
        if (topology.free(Lane.BackwardRegister) === 0) return;
        const station = StationBank.oldest(bank, bits);
        const bit = bits & -bits;
        if ((relayWaiting & bit) !== 0) this.requestPrevious(segment, station);
        if ((asking & bit) === 0) continue;
        let block = sourceToRequest(station);
        while (block !== NONE && this.requestBlock(segment, station, block)) block = sourceToRequest(station);
        if (block === NONE) banks.requesting[bank] &= ~bit;
      }
    }
    if (rings.length[segment.bottom + REGISTER_REQUESTS] !== 0) this.passRequests(segment);
  }

  private passRequests(segment: Segment): void {
    for (const requests = segment.bottom + REGISTER_REQUESTS; rings.length[requests] !== 0; Ring.pop(requests)) {
      const request = Ring.front(requests);
      if (isLater(transfers.readyAt[request], this.clock.now)) return;
      if (!this.request(segment, transfers.address[request], segment.groups - 1, -segment.bottom)) return;
    }
  }

  private requestPrevious(segment: Segment, station: Station): void {
    const previous = stations.previous[station];
    if (ifWanting(previous) !== 0) this.requestBlock(segment, station, previous);
  }

  /** Stations snoop the backwarding bus too, so one whose register is already on its way does not ask again. */
  private requestBlock(segment: Segment, station: Station, block: Block): boolean {
    const register = blocks.register[block];
    if (
      !HeldRegister.isQueued(segment.top, register) &&
      !this.request(segment, register, stations.group[station], station)
    )
      return false;
    blocks.requested[block] = 1;
    return true;
  }

  /**
   * A whole column is loaded at once, so a writer inside the segment is sure to broadcast unasked. Only the filter
   * unit has to answer.
   */
  private request(segment: Segment, register: number, group: number, sender: Sender): boolean {
    const { buses, observer, queueEntries } = this;
    const { top } = segment;
    if (
      !TransferQueue.hasRoom((top + REGISTER_FORWARDS) | 0, queueEntries) ||
      !TransferQueue.hasRoom((top + REGISTER_REQUESTS) | 0, queueEntries)
    ) {
      this.filterCounts.queueStalls++;
      return false;
    }
    if (!buses.grant(Lane.BackwardRegister, group, sender)) return false;
    buses.counts.registerRequests++;
    const atHead = top === this.window.headUnit;
    const answered = this.filter.request(top, register, atHead, group, (this.clock.now + this.hopDelay) | 0);
    if (observer !== null) observer.request(segment, 'register', sender, register, answered);
    return true;
  }

  /** The filter unit above goes first, and then the stations. What is left over serves to rotate state. */
  forward(segment: Segment): void {
    const { buses } = this;
    const slots = buses.topology.free(Lane.ForwardRegister);
    let free = segment.forkRow < 0 ? this.forwardQueued(segment, slots) : slots;
    if (free !== 0 || rings.length[segment.top + REGISTER_FORWARDS] === 0) free = this.forwardResults(segment, free);
    buses.topology.spend(Lane.ForwardRegister, slots - free);
    buses.counts.registerForwards += slots - free;
  }

  /** This and the next return the slots that they leave. */
  private forwardQueued(segment: Segment, slots: number): number {
    const { buses, filter, observer, queueEntries } = this;
    const { top, bottom, firstBank } = segment;
    const forwards = (top + REGISTER_FORWARDS) | 0;
    const now = this.clock.now | 0;
    const gated = buses.isGated();
    let free = slots;
    for (; free !== 0 && rings.length[forwards] !== 0; free--) {
      const queued = Ring.front(forwards);
      if (isLater(transfers.readyAt[queued], now)) break;
      if (!TransferQueue.hasRoom((bottom + REGISTER_FORWARDS) | 0, queueEntries)) {
        this.filterCounts.queueStalls++;
        break;
      }
      const register = transfers.address[queued];
      const group = transfers.group[queued];
      if (gated && !buses.admits(Lane.ForwardRegister, group, -top)) break;
      if (observer !== null) observer.filterForward(segment, transfers.kind[queued], register);
      filter.pop(top, register);
      const low = HeldRegister.low(top, register);
      const high = HeldRegister.high(top, register);
      this.broadcast(segment, firstBank, headOf(firstBank, register), register, FILTER_TAG, low, high, group);
    }
    return free;
  }

  private forwardResults(segment: Segment, slots: number): number {
    const { buses } = this;
    let free = slots;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = banks.contending[bank]; bits !== 0; bits &= bits - 1) {
        if (free === 0) return free;
        bits &= StationBank.forwarding(bank);
        if (bits === 0) break;
        if (!this.hasRoom(segment)) return free;
        const station = StationBank.oldest(bank, bits);
        if (buses.isGated() && !buses.admits(Lane.ForwardRegister, stations.group[station], station)) continue;
        this.sendFromStation(segment, bank, station);
        free--;
      }
    }
    return units.owed[segment.top] !== 0 && segment.forkRow < 0 ? this.rotate(segment, free) : free;
  }

  /** With the slots that are left, sends the new filter unit below the registers that it has not been given. */
  private rotate(segment: Segment, slots: number): number {
    const { top, firstBank } = segment;
    let free = slots;
    for (; units.owed[top] !== 0; units.owed[top]--) {
      const register = REGISTERS - units.owed[top];
      const group = register % segment.groups;
      if (!HeldRegister.exists(top, register)) continue;
      if (!this.hasRoom(segment) || free === 0 || !this.buses.admits(Lane.ForwardRegister, group, -top)) break;
      this.observer?.filterForward(segment, TransferKind.Update, register);
      const low = HeldRegister.low(top, register);
      const high = HeldRegister.high(top, register);
      this.broadcast(segment, firstBank, headOf(firstBank, register), register, FILTER_TAG, low, high, group);
      free--;
    }
    return free;
  }

  private sendFromStation(segment: Segment, bank: Bank, station: Station): void {
    const output = (station + OUTPUT) | 0;
    if ((banks.relaying[bank] & stations.bit[station]) !== 0) this.buses.counts.relays++;
    IssueStation.forward(station);
    if (this.observer !== null) this.observer.stationForward(station);
    const tag = stations.tag[station];
    const low = stations.sentLow[station];
    const high = stations.sentHigh[station];
    this.broadcast(segment, bank, output, blocks.register[output], tag, low, high, stations.group[station]);
  }

  /** The mainline never waits for a disjoint path that listens: one that cannot keep up is freed. */
  private hasRoom(segment: Segment): boolean {
    if (TransferQueue.hasRoom((segment.bottom + REGISTER_FORWARDS) | 0, this.queueEntries)) return true;
    this.filterCounts.queueStalls++;
    return false;
  }

  /** Delivers a transfer to the segment from block `first` on, and to the paths that fork later. */
  private broadcast(
    segment: Segment,
    bank: Bank,
    first: Block,
    register: number,
    tag: number,
    low: number,
    high: number,
    group: number,
  ): void {
    this.deliver(segment, bank, first, register, tag, low, high, group);
    for (let path = segment.listeners(); path !== null; path = path.nextPath) {
      const { firstBank } = path;
      if (path.hears(tag)) this.deliver(path, firstBank, headOf(firstBank, register), register, tag, low, high, group);
    }
  }

  /** To the blocks from `first` on, and to the filter unit below. */
  private deliver(
    path: Segment,
    bank: Bank,
    first: Block,
    register: number,
    tag: number,
    low: number,
    high: number,
    group: number,
  ): void {
    const { filter, observer } = this;
    const { bottom } = path;
    Chains.broadcast(bank, first, tag, low, high, observer);
    if (banks.next[bank] !== NONE) this.deliverFurther(banks.next[bank], register, tag, low, high);
    const changed = filter.snarf(bottom, register, tag, low, high);
    const passed = filter.pass(bottom, register, changed, group, (this.clock.now + this.hopDelay) | 0);
    if (observer !== null) observer.registerAtFilter(path, register, changed, passed);
    if (this.overlaps === true && changed) this.overhear(path, group, register, low, high);
  }

  private deliverFurther(first: Bank, register: number, tag: number, low: number, high: number): void {
    for (let bank = first; bank !== NONE; bank = banks.next[bank])
      Chains.broadcast(bank, headOf(bank, register), tag, low, high, this.observer);
  }

  /** A bus that overlaps the next segment reaches its first groups before the filter unit repeats the value. */
  private overhear({ next, bottom, groups }: Segment, from: number, register: number, low: number, high: number): void {
    const reach = units.connected[bottom] === 0 ? 0 : this.buses.topology.reach(from, groups);
    for (let path = next; path !== null; path = path === next ? path.listeners() : path.nextPath) {
      if (path !== next && !path.hears(FILTER_TAG)) continue;
      for (let group = 0; group < reach && group < path.groups; group++) {
        const bank = path.banks[group];
        Chains.broadcast(bank, headOf(bank, register), FILTER_TAG, low, high, this.observer);
      }
    }
  }
}

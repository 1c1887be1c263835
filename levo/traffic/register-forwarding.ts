import { NONE } from '../../core/arena/handle.js';
import { Ring } from '../../core/arena/ring.js';
import { bound } from '../../core/bound.js';
import { NO_REGISTER } from '../../core/isa/instruction.js';
import { IssueStation } from '../../core/station/issue-station.js';
import type { Tag } from '../../core/station/snarf-rule.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { Lane } from '../../fabric/lane.js';
import { otherSender } from '../../fabric/sender.js';
import { TransferKind, transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import {
  HeldRegister,
  type RegisterFilter,
  registerForwardsOf,
  registersToRotate,
} from '../../filters/register-filter.js';
import { acrossLink, isConnected, Passing } from '../../filters/unit.js';
import type { Parts } from '../parts.js';
import { banks, headOf } from '../window/bank.js';
import { Chains } from '../window/chains.js';
import { type Bank, type Block, blocks, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import { Traffic } from './traffic.js';

/** Register values on a segment's forwarding buses: results, relays, and what the filter unit above passes on. */
export class RegisterForwarding extends Traffic {
  private readonly filter: RegisterFilter;
  private readonly overlaps: boolean;

  constructor(parts: Parts) {
    super(parts);
    this.filter = parts.filters.registers;
    this.overlaps = parts.buses.topology.overlaps;
  }

  /** The filter unit above goes first, and then the stations. What is left over serves to rotate state. */
  readonly carry = bound((segment: Segment): void => {
    const { buses } = this;
    const slots = buses.topology.free(Lane.ForwardRegister);
    let free = segment.forkRow < 0 ? this.forwardQueued(segment, slots) : slots;
    if (free !== 0 || Ring.length(registerForwardsOf(segment.top)) === 0) free = this.forwardResults(segment, free);
    buses.topology.spend(Lane.ForwardRegister, slots - free);
    buses.counts.registerForwards += slots - free;
  });

  /** This and the next return the slots that they leave. */
  private forwardQueued(segment: Segment, slots: number): number {
    const { buses, filter, observer } = this;
    const { top, bottom, firstBank } = segment;
    const forwards = registerForwardsOf(top);
    const now = this.clock.now | 0;
    const selective = buses.isSelective === true;
    let free = slots;
    for (; free !== 0; free--) {
      const queued = TransferQueue.ready(forwards, now);
      if (queued === NONE || !this.hasRoom(registerForwardsOf(bottom))) break;
      const register = transfers.address[queued];
      const group = transfers.group[queued];
      if (selective && !buses.admits(Lane.ForwardRegister, group, otherSender(top))) break;
      if (observer !== null) observer.filterForward(segment, transfers.kind[queued], register);
      filter.popForward(top, register);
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
      for (let bits = banks.registerBids[bank]; bits !== 0; bits &= bits - 1) {
        if (free === 0) return free;
        bits &= StationBank.forwarding(bank);
        if (bits === 0) break;
        if (!this.hasRoom(registerForwardsOf(segment.bottom))) return free;
        const station = StationBank.oldest(bank, bits);
        if (buses.isSelective === true && !buses.admits(Lane.ForwardRegister, stations.group[station], station))
          continue;
        this.sendFromStation(segment, bank, station);
        free--;
      }
    }
    const rotates = registersToRotate(segment.top) !== 0 && segment.forkRow < 0 && !buses.hasDeferred;
    return rotates ? this.rotate(segment, free) : free;
  }

  /** With the slots that are left, sends the new filter unit below the registers that it has not been given. */
  private rotate(segment: Segment, slots: number): number {
    const { filter } = this;
    const { top, firstBank } = segment;
    let free = slots;
    for (let register = filter.nextToRotate(top); register !== NO_REGISTER; register = filter.nextToRotate(top)) {
      const group = register % segment.groups;
      if (
        !this.hasRoom(registerForwardsOf(segment.bottom)) ||
        free === 0 ||
        !this.buses.admits(Lane.ForwardRegister, group, otherSender(top))
      )
        break;
      this.observer?.filterForward(segment, TransferKind.Update, register);
      const low = HeldRegister.low(top, register);
      const high = HeldRegister.high(top, register);
      this.broadcast(segment, firstBank, headOf(firstBank, register), register, FILTER_TAG, low, high, group);
      filter.rotated(top);
      free--;
    }
    return free;
  }

  private sendFromStation(segment: Segment, bank: Bank, station: Station): void {
    const output = stations.output[station];
    if ((banks.relaying[bank] & stations.bit[station]) === 0) IssueStation.forward(station);
    else {
      IssueStation.relay(station);
      this.buses.counts.relays++;
    }
    if (this.observer !== null) this.observer.stationForward(station);
    const tag = stations.tag[station];
    const low = stations.sentLow[station];
    const high = stations.sentHigh[station];
    this.broadcast(segment, bank, output, blocks.register[output], tag, low, high, stations.group[station]);
  }

  /** Delivers a transfer to the segment from block `first` on, and to the paths that fork later. */
  private broadcast(
    segment: Segment,
    bank: Bank,
    first: Block,
    register: number,
    tag: Tag,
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
    tag: Tag,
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

  private deliverFurther(first: Bank, register: number, tag: Tag, low: number, high: number): void {
    for (let bank = first; bank !== NONE; bank = banks.next[bank])
      Chains.broadcast(bank, headOf(bank, register), tag, low, high, this.observer);
  }

  /** A bus that overlaps the next segment reaches its first groups before the filter unit repeats the value. */
  private overhear({ next, bottom, groups }: Segment, from: number, register: number, low: number, high: number): void {
    const reach =
      isConnected(bottom, Passing.Registers) && acrossLink(bottom, 0) === 0
        ? this.buses.topology.reach(from, groups)
        : 0;
    for (let path = next; path !== null; path = path === next ? path.listeners() : path.nextPath) {
      if (path !== next && !path.hears(FILTER_TAG)) continue;
      for (let group = 0; group < reach && group < path.groups; group++) {
        const { bank } = path.sharingGroups[group];
        Chains.broadcast(bank, headOf(bank, register), FILTER_TAG, low, high, this.observer);
      }
    }
  }
}

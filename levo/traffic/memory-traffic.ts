import { NONE } from '../../core/arena/arena.js';
import { Ring, rings } from '../../core/arena/ring.js';
import { lowestBit } from '../../core/bits.js';
import { type Clock, isLater } from '../../core/clock.js';
import { BANK_STATIONS, loads, type MemoryOperand, SECOND_OPERAND } from '../../core/station/records.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { StoreStation } from '../../core/station/store-station.js';
import { isStation, type Sender } from '../../fabric/arbiter.js';
import type { Buses } from '../../fabric/buses.js';
import { type LoadSnooper, loadsOf } from '../../fabric/load-snooper.js';
import { Lane } from '../../fabric/topology.js';
import { Transfer, TransferKind, transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import type { MemoryFilter } from '../../filters/memory-filter.js';
import type { FilterSettings } from '../../filters/settings.js';
import { StoreTable } from '../../filters/store-table.js';
import { MEMORY_FORWARDS, MEMORY_REQUESTS } from '../../filters/unit.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import { type Bank, banks, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { MemoryPort } from './memory-port.js';

/** Returns the bytes that no store before `tag` has. */
function askStores(segment: Segment, tag: number, word: number, mask: number): number {
  let rest = mask;
  for (let at = segment.banks.length - 1; at >= 0; at--) {
    const bank = segment.banks[at];
    const rows = tag - banks.firstRow[bank];
    if (rows > 0) rest = StoreStation.answer(bank, rows < BANK_STATIONS ? ~(-1 << rows) : -1, word, rest);
  }
  return rest;
}

/** Memory requests, stores, answers and nullifies on the buses of one segment. */
export class MemoryTraffic {
  private readonly filterCounts: FilterSettings['counts'];
  private readonly horizontal: boolean;
  private readonly buses: Buses;
  private readonly filter: MemoryFilter;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly queueEntries: number;
  private readonly ifDisabled: number;
  private readonly transfer = Transfer.create();

  constructor(
    parts: Parts,
    private readonly loads: LoadSnooper,
    private readonly port: MemoryPort,
  ) {
    this.buses = parts.buses;
    this.filterCounts = parts.filters.settings.counts;
    this.horizontal = parts.config['levo.horizontalBuses'] !== 0;
    this.filter = parts.filters.memory;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.queueEntries = parts.filters.settings.queueEntries;
    this.ifDisabled = parts.ifDisabled;
  }

  backward(segment: Segment): void {
    const { bottom, groups } = segment;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      // A load that is about to compute another address asks for nothing.
      const loading = banks.loading[bank] & ~StationBank.unexecuted(bank);
      banks.loading[bank] = loading;
      for (let bits = loading & (banks.enabled[bank] | this.ifDisabled); bits !== 0; bits &= bits - 1) {
        if (this.buses.topology.free(Lane.BackwardMemory) === 0) return;
        const station = StationBank.oldest(bank, bits);
        if (!this.requestBytes(segment, station, station)) continue;
        if (stations.crosses[station] === 0 || this.requestBytes(segment, station, station + SECOND_OPERAND))
          banks.loading[bank] &= ~(bits & -bits);
      }
    }
    for (const requests = (bottom + MEMORY_REQUESTS) | 0; rings.length[requests] !== 0; Ring.pop(requests)) {
      const request = Ring.front(requests);
      if (isLater(transfers.readyAt[request], this.clock.now)) return;
      const word = transfers.address[request];
      if (!this.request(segment, word, transfers.mask[request], (groups - 1) | 0, -bottom | 0)) return;
    }
  }

  /** Returns whether the operand has nothing left to ask for. */
  private requestBytes(segment: Segment, station: Station, operand: MemoryOperand): boolean {
    const wanted = loads.wanted[operand];
    if (wanted !== 0 && !this.request(segment, loads.word[operand], wanted, stations.group[station], station))
      return false;
    loads.wanted[operand] = 0;
    return true;
  }

  /** For each byte, the nearest earlier store that has it out answers; the filter unit gets what is left. */
  private request(segment: Segment, word: number, mask: number, group: number, sender: Sender): boolean {
    const { buses, observer, queueEntries } = this;
    const { top, bottom } = segment;
    if (
      !TransferQueue.hasRoom((top + MEMORY_FORWARDS) | 0, queueEntries) ||
      !TransferQueue.hasRoom((top + MEMORY_REQUESTS) | 0, queueEntries)
    ) {
      this.filterCounts.queueStalls++;
      return false;
    }
    if (!buses.grant(Lane.BackwardMemory, group, sender)) return false;
    buses.counts.memoryRequests++;
    // The unit below has heard of every store that could answer.
    const rest = StoreTable.mayHold(bottom, word) ? this.askStores(segment, word, mask, sender) : mask;
    const answered = rest !== 0 && this.filter.request(top, word, rest, group, (this.clock.now + this.hopDelay) | 0);
    if (this.horizontal === true && !answered && rest !== 0 && isStation(sender))
      this.port.sendHorizontally(sender, word);
    if (observer !== null)
      observer.request(segment, 'memory', sender, word + lowestBit(mask), rest === 0 ? null : answered);
    return true;
  }

  private askStores(segment: Segment, word: number, mask: number, sender: Sender): number {
    const rest = askStores(segment, isStation(sender) ? stations.tag[sender] : segment.stations.length, word, mask);
    return segment.forkRow < 0 ? rest : askStores(segment.home, segment.forkRow, word, rest);
  }

  /** The filter unit above goes first, and then the stores. */
  forward(segment: Segment): void {
    const { buses } = this;
    const slots = buses.topology.free(Lane.ForwardMemory);
    let free = segment.forkRow < 0 ? this.forwardQueued(segment, slots) : slots;
    if (free !== 0) free = this.forwardStores(segment, free);
    buses.topology.spend(Lane.ForwardMemory, slots - free);
    buses.counts.memoryForwards += slots - free;
  }

  /** This and the next return the slots that they leave. */
  private forwardQueued(segment: Segment, slots: number): number {
    const { buses } = this;
    const { top } = segment;
    const forwards = (top + MEMORY_FORWARDS) | 0;
    const now = this.clock.now | 0;
    const gated = buses.isGated();
    let free = slots;
    for (; free !== 0 && rings.length[forwards] !== 0; free--) {
      const queued = Ring.front(forwards);
      if (isLater(transfers.readyAt[queued], now) || !this.hasRoom(segment)) break;
      if (gated && !buses.admits(Lane.ForwardMemory, transfers.group[queued], -top)) break;
      Ring.pop(forwards);
      this.broadcast(segment, NONE, FILTER_TAG, queued);
    }
    return free;
  }

  private forwardStores(segment: Segment, slots: number): number {
    const { buses, transfer } = this;
    let free = slots;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = StationBank.storing(bank); bits !== 0; bits &= bits - 1) {
        if (free === 0 || !this.hasRoom(segment)) return free;
        const station = StationBank.oldest(bank, bits);
        const group = stations.group[station];
        if (buses.isGated() && !buses.admits(Lane.ForwardMemory, group, station)) continue;
        Transfer.takeFrom(transfer, station);
        transfers.group[transfer] = group;
        if (transfers.kind[transfer] === TransferKind.Nullify) buses.counts.nullifies++;
        this.broadcast(segment, station, stations.tag[station], transfer);
        free--;
      }
    }
    return free;
  }

  private hasRoom(segment: Segment): boolean {
    if (TransferQueue.hasRoom((segment.bottom + MEMORY_FORWARDS) | 0, this.queueEntries)) return true;
    this.filterCounts.queueStalls++;
    return false;
  }

  private broadcast(segment: Segment, sender: Station, tag: number, transfer: Transfer): void {
    if (this.observer !== null) this.observer.memoryForward(segment, sender, tag, transfer);
    this.deliver(segment, tag, transfer);
    for (let path = segment.listeners(); path !== null; path = path.nextPath) {
      if (path.hears(tag)) this.deliver(path, tag, transfer);
    }
  }

  /** To the loads after the sender, and to the filter unit below. */
  private deliver(path: Segment, tag: number, transfer: Transfer): void {
    const { filter, observer } = this;
    const { firstBank, bottom } = path;
    const word = transfers.address[transfer];
    const readyAt = (this.clock.now + this.hopDelay) | 0;
    if ((loadsOf(firstBank, word) | banks.next[firstBank]) !== 0) this.offer(firstBank, tag, transfer);
    const passed =
      transfers.kind[transfer] === TransferKind.Nullify
        ? filter.nullify(bottom, tag, transfer, readyAt)
        : filter.snarf(bottom, tag, transfer, readyAt);
    if (observer !== null) observer.atFilter(path, passed);
  }

  private offer(first: Bank, tag: number, transfer: Transfer): void {
    for (let bank = first; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = loadsOf(bank, transfers.address[transfer]); bits !== 0; bits &= bits - 1) {
        const station = StationBank.oldest(bank, bits);
        if (stations.tag[station] > tag) this.loads.offer(station, tag, transfer);
      }
    }
  }
}

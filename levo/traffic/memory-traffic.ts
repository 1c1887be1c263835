import type { Clock } from '../../core/clock.js';
import type { LoadOperand } from '../../core/station/load-operand.js';
import { firstByte, wordBit } from '../../core/station/word.js';
import type { Buses } from '../../fabric/buses.js';
import type { LoadSnooper } from '../../fabric/load-snooper.js';
import { Lane } from '../../fabric/topology.js';
import { Transfer, TransferKind } from '../../fabric/transfer.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import type { LevoBank } from '../window/bank.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';
import type { MemoryPort } from './memory-port.js';

/** Memory requests, stores, answers and nullifies on the buses of one segment. */
export class MemoryTraffic {
  private readonly buses: Buses;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly ifDisabled: number;
  private readonly transfer = new Transfer();

  constructor(
    private readonly parts: Parts,
    private readonly loads: LoadSnooper,
    private readonly port: MemoryPort,
  ) {
    this.buses = parts.buses;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.ifDisabled = parts.ifDisabled;
  }

  backward(segment: Segment): void {
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
      // A load that is about to compute another address asks for nothing.
      bank.loading &= ~bank.unexecuted();
      for (let bits = bank.loading & (bank.enabled | this.ifDisabled); bits !== 0; bits &= bits - 1) {
        if (this.buses.topology.isFull(Lane.BackwardMemory)) return;
        const station = bank.oldest(bits);
        const { load1, load2 } = station.memory;
        if (load1.wanted !== 0 && !this.requestBytes(station, load1)) continue;
        if (load2.wanted === 0 || this.requestBytes(station, load2)) bank.loading &= ~station.bit;
      }
    }
    for (const { requests } = segment.bottom.memory; requests.length !== 0; requests.pop()) {
      const { address, mask, readyAt } = requests.front();
      if (readyAt > this.clock.now || !this.request(segment, address, mask, null)) return;
    }
  }

  private requestBytes(station: LevoStation, operand: LoadOperand): boolean {
    if (!this.request(station.segment, operand.word, operand.wanted, station)) return false;
    operand.wanted = 0;
    return true;
  }

  /** For each byte, the nearest earlier store that has it out answers; the filter unit gets what is left. */
  private request(segment: Segment, word: number, mask: number, station: LevoStation | null): boolean {
    const { buses, observer } = this;
    const filter = segment.top.memory;
    if (!filter.forwards.hasRoom() || !filter.requests.hasRoom()) return this.stall();
    const group = station === null ? segment.groups - 1 : station.group;
    if (!buses.grant(Lane.BackwardMemory, group, station ?? segment.bottom)) return false;
    buses.counts.memoryRequests++;
    let rest = mask;
    if ((segment.storedWords & wordBit(word)) !== 0) {
      rest = this.askStores(segment, station === null ? segment.stations.length : station.tag, word, rest);
    }
    if (segment.forkRow >= 0) rest = this.askStores(segment.home, segment.forkRow, word, rest);
    const answered = rest === 0 ? null : filter.request(word, rest, group, this.clock.now + this.hopDelay);
    if (answered === false && station !== null) this.port.sendHorizontally(station, word);
    if (observer !== null) observer.request(segment, 'memory', station, word + firstByte(mask), answered);
    return true;
  }

  /** Returns the bytes that no store before `tag` has. */
  private askStores(segment: Segment, tag: number, word: number, mask: number): number {
    let rest = mask;
    for (let at = segment.banks.length - 1; at >= 0; at--) {
      const bank = segment.banks[at];
      for (let bits = bank.stores; bits !== 0 && rest !== 0; ) {
        const store = bank.youngest(bits);
        bits ^= store.bit;
        if (store.tag >= tag) continue;
        const held = store.memory.store1.answer(word, rest) | store.memory.store2.answer(word, rest);
        if (held !== 0) store.reviewStore();
        rest &= ~held;
      }
    }
    return rest;
  }

  forward(segment: Segment): void {
    const { buses, transfer } = this;
    const { topology } = buses;
    for (const { forwards } = segment.top.memory; forwards.length !== 0 && segment.forkRow < 0; forwards.pop()) {
      if (topology.isFull(Lane.ForwardMemory)) return;
      const queued = forwards.front();
      if (queued.readyAt > this.clock.now || !this.hasRoom(segment)) break;
      if (!buses.grant(Lane.ForwardMemory, queued.group, segment.top)) break;
      this.broadcast(segment, null, queued);
    }
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
      for (let bits = bank.storing(); bits !== 0; bits &= bits - 1) {
        if (topology.isFull(Lane.ForwardMemory) || !this.hasRoom(segment)) return;
        const station = bank.oldest(bits);
        if (!buses.grant(Lane.ForwardMemory, station.group, station)) continue;
        transfer.takeFrom(station, station.group);
        segment.storedWords |= wordBit(transfer.address);
        if (transfer.kind === TransferKind.Nullify) buses.counts.nullifies++;
        this.broadcast(segment, station, transfer);
      }
    }
  }

  private hasRoom(segment: Segment): boolean {
    return segment.bottom.memory.forwards.hasRoom() || this.stall();
  }

  private stall(): false {
    this.parts.filters.counts.queueStalls++;
    return false;
  }

  private broadcast(segment: Segment, sender: LevoStation | null, transfer: Transfer): void {
    const { observer } = this;
    const readyAt = this.clock.now + this.hopDelay;
    this.buses.counts.memoryForwards++;
    if (observer !== null) observer.memoryForward(segment, sender, transfer);
    for (let path: Segment | null = segment; path !== null; path = segment.nextListener(path, transfer.tag)) {
      for (let bank: LevoBank | null = path.firstBank; bank !== null; bank = bank.next) {
        if ((bank.loadedWords & wordBit(transfer.address)) !== 0) this.offer(bank, transfer);
      }
      const filter = path.bottom.memory;
      const passed =
        transfer.kind === TransferKind.Nullify ? filter.nullify(transfer, readyAt) : filter.snarf(transfer, readyAt);
      if (observer !== null) observer.atFilter(path, passed);
    }
  }

  private offer(bank: LevoBank, transfer: Transfer): void {
    for (let bits = bank.loads; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      if (station.tag > transfer.tag) this.loads.offer(station, transfer);
    }
  }
}

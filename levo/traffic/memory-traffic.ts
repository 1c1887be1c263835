import type { Clock } from '../../core/clock.js';
import type { LoadOperand } from '../../core/station/load-operand.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { firstByte } from '../../core/station/word.js';
import type { Buses } from '../../fabric/buses.js';
import type { LoadSnooper } from '../../fabric/load-snooper.js';
import { MemoryTransfer } from '../../fabric/memory-transfer.js';
import { Lane } from '../../fabric/topology.js';
import { TransferKind } from '../../fabric/transfer-queue.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';
import type { MemoryPort } from './memory-port.js';

/** Memory requests, stores, answers and nullifies on the buses of one segment. */
export class MemoryTraffic {
  private readonly buses: Buses;
  private readonly clock: Clock;
  private readonly observer: Observer | null;
  private readonly hopDelay: number;
  private readonly executesDisabled: boolean;
  private readonly transfer = new MemoryTransfer();

  constructor(
    private readonly parts: Parts,
    private readonly loads: LoadSnooper,
    private readonly port: MemoryPort,
  ) {
    this.buses = parts.buses;
    this.clock = parts.clock;
    this.observer = parts.observer;
    this.hopDelay = parts.hopDelay;
    this.executesDisabled = parts.config['levo.executeDisabled'];
  }

  backward(segment: Segment): void {
    for (const bank of segment.banks) {
      const active = this.executesDisabled ? bank.live : bank.enabled;
      for (let bits = bank.loading & active; bits !== 0; bits &= bits - 1) {
        if (this.buses.topology.isFull(Lane.BackwardMemory)) return;
        const station = bank.oldest(bits);
        const { load1, load2 } = station.memory;
        // A load that is about to compute another address asks for nothing.
        const done = !station.executed || (this.requestBytes(station, load1) && this.requestBytes(station, load2));
        if (done) bank.loading &= ~station.bit;
      }
    }
    const { requests } = segment.bottom.memory;
    while (requests.isReady(this.clock.now) && this.request(segment, requests.address, requests.mask, null))
      requests.pop();
  }

  private requestBytes(station: LevoStation, operand: LoadOperand): boolean {
    if (operand.wanted !== 0 && !this.request(station.segment, operand.word, operand.wanted, station)) return false;
    operand.wanted = 0;
    return true;
  }

  /** For each byte, the nearest earlier store that has it out answers; the filter unit gets what is left. */
  private request(segment: Segment, word: number, mask: number, station: LevoStation | null): boolean {
    const { buses, observer } = this;
    const filter = segment.top.memory;
    if (!filter.forwards.hasRoom() || !filter.requests.hasRoom()) {
      this.parts.filters.counts.queueStalls++;
      return false;
    }
    const group = station === null ? segment.groups - 1 : station.group;
    if (!buses.grant(Lane.BackwardMemory, group, station ?? segment.bottom)) return false;
    buses.counts.memoryRequests++;
    let rest = this.askStores(segment, station === null ? segment.stations.length : station.tag, word, mask);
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
        const store = bank.stations[31 - Math.clz32(bits)];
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
    const { forwards } = segment.top.memory;
    while (segment.forkRow < 0 && forwards.isReady(this.clock.now)) {
      if (!this.hasRoom(segment) || !buses.grant(Lane.ForwardMemory, forwards.group, segment.top)) break;
      transfer.set(
        forwards.kind,
        FILTER_TAG,
        forwards.address,
        forwards.mask,
        forwards.low,
        forwards.high,
        forwards.group,
      );
      forwards.pop();
      this.broadcast(segment, null);
    }
    for (const bank of segment.banks) {
      for (let bits = bank.storing; bits !== 0; bits &= bits - 1) {
        if (buses.topology.isFull(Lane.ForwardMemory) || !this.hasRoom(segment)) return;
        const station = bank.oldest(bits);
        if (!buses.grant(Lane.ForwardMemory, station.group, station)) continue;
        transfer.takeFrom(station, station.group);
        if (transfer.kind === TransferKind.Nullify) buses.counts.nullifies++;
        this.broadcast(segment, station);
      }
    }
  }

  private hasRoom(segment: Segment): boolean {
    let room = segment.bottom.memory.forwards.hasRoom();
    for (const path of segment.disjoint) room &&= path.forkRow < 0 || path.bottom.memory.forwards.hasRoom();
    if (!room) this.parts.filters.counts.queueStalls++;
    return room;
  }

  private broadcast(segment: Segment, sender: LevoStation | null): void {
    this.buses.counts.memoryForwards++;
    if (this.observer !== null) this.observer.memoryForward(segment, sender, this.transfer);
    this.deliver(segment);
    for (const path of segment.disjoint) {
      if (path.hears(this.transfer.tag)) this.deliver(path);
    }
  }

  private deliver(segment: Segment): void {
    const { kind, tag, word, mask, low, high, group } = this.transfer;
    for (const bank of segment.banks) {
      for (let bits = bank.loads; bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        if (station.tag > tag) this.loads.offer(station, this.transfer);
      }
    }
    const filter = segment.bottom.memory;
    const readyAt = this.clock.now + this.hopDelay;
    const passed =
      kind === TransferKind.Nullify
        ? filter.nullify(tag, word, mask, group, readyAt)
        : filter.snarf(tag, word, mask, low, high, group, readyAt);
    if (this.observer !== null) this.observer.atFilter(segment, passed);
  }
}

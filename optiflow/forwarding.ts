import { Kind } from '../core/isa/instruction.js';
import type { LoadOperand } from '../core/station/load-operand.js';
import type { OperandBlock } from '../core/station/operand-block.js';
import { WORD_BYTES } from '../core/station/word.js';
import { LoadSnooper } from '../fabric/load-snooper.js';
import { MemoryTransfer } from '../fabric/memory-transfer.js';
import { Lane } from '../fabric/topology.js';
import { TransferKind } from '../fabric/transfer-queue.js';
import type { Parts } from './parts.js';
import { comparatorOf, type FlowStation } from './station.js';

/**
 * The forwarding buses, which go to the register file first and then by age; a reply from the cache is as old as
 * the load that asked for it.
 *
 * A cycle's transfers cross at the same time. Delivering them youngest first gives just that: none can disturb
 * another's sender, and an operand block that hears several takes only the nearest.
 */
export class Forwarding {
  private fileAnswers = 0;
  private readonly replies: FlowStation[];
  private replyCount = 0;
  private readonly senders: FlowStation[];
  private senderCount = 0;
  private readonly loads: LoadSnooper;
  private readonly transfer = new MemoryTransfer();

  constructor(private readonly parts: Parts) {
    const { config, window, guest, core, observer } = parts;
    this.replies = Array.from({ length: config['optiflow.buses'] }, () => window.at(0));
    this.senders = [...this.replies];
    this.loads = new LoadSnooper(guest.datapath, core, observer);
  }

  /** Hands out the buses. Returns whether anyone wanted one. */
  arbitrate(): boolean {
    const { file, buses, clock } = this.parts;
    const { now } = clock;
    while (file.isReady(this.fileAnswers, now) && buses.grant(Lane.ForwardRegister, 0, file)) this.fileAnswers++;
    return this.grantStations() || file.owed !== 0;
  }

  /** The winners' transfers arrive. */
  deliver(): void {
    while (this.senderCount !== 0) {
      const station = this.senders[--this.senderCount];
      if (station.kind === Kind.Store) this.forwardStore(station);
      else this.forwardResult(station);
    }
    while (this.replyCount !== 0) this.forwardReply(this.replies[--this.replyCount]);
    for (; this.fileAnswers !== 0; this.fileAnswers--) this.forwardFromFile();
  }

  private grantStations(): boolean {
    const { window, accesses, buses } = this.parts;
    let any = false;
    for (let number = window.firstBank; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      const sending = bank.forwarding | bank.storing;
      for (let bits = sending | bank.replying; bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        const lane = station.kind === Kind.Store ? Lane.ForwardMemory : Lane.ForwardRegister;
        any = true;
        if (buses.topology.isFull(lane)) return true;
        if ((sending & station.bit) !== 0 && buses.grant(lane, 0, station)) this.senders[this.senderCount++] = station;
        if ((bank.replying & station.bit) !== 0 && buses.grant(Lane.ForwardMemory, 0, accesses))
          this.replies[this.replyCount++] = station;
      }
    }
    return any;
  }

  private forwardResult(station: FlowStation): void {
    const { observer } = this.parts;
    if (observer !== null) observer.stationForward(station);
    const isNews = !station.hasToldResult();
    station.forward();
    station.bank.holding |= station.bit;
    this.broadcast(station.previous.register, station.tag, station.sentLow, station.sentHigh, station.tag + 1, isNews);
  }

  private forwardFromFile(): void {
    const { file, window, counts, observer } = this.parts;
    const register = file.next();
    counts.fileAnswers++;
    if (observer !== null) observer.fileForward(file, register);
    this.broadcast(register, file.tags[register], file.low(register), file.high(register), window.head, false);
  }

  /**
   * Offers a register to the stations that read it, from the one with tag `first` on. One that has been answered holds
   * what its nearest holder last sent, so it is passed over unless this is news from that holder, or someone watches.
   */
  private broadcast(register: number, tag: number, low: number, high: number, first: number, isNews: boolean): void {
    const { window, buses, observer } = this.parts;
    let younger = -1 << (first & 31);
    let reached = isNews ? -1 : 0;
    buses.counts.registerForwards++;
    for (let number = first >> 5; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      const holders = bank.writers[register] & bank.holding & younger;
      const concerned = observer === null ? (reached & (holders ^ (holders - 1))) | bank.unanswered : -1;
      for (let bits = bank.readers[register] & bank.live & younger & concerned; bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        const { source1, source2, source3 } = station;
        if (source1.register === register) this.offer(source1, tag, low, high);
        if (source2.register === register) this.offer(source2, tag, low, high);
        if (source3.register === register) this.offer(source3, tag, low, high);
        if ((bank.unanswered & station.bit) !== 0) station.reviewAnswers();
      }
      younger = -1;
      if (holders !== 0) reached = 0;
    }
  }

  private offer(block: OperandBlock, tag: number, low: number, high: number): void {
    const { observer } = this.parts;
    const heldTag = block.tag;
    const outcome = block.snarf(tag, low, high);
    if (observer !== null) observer.snooped(block, outcome, heldTag);
  }

  private forwardStore(store: FlowStation): void {
    const { counts } = this.parts.buses;
    this.transfer.takeFrom(store, 0);
    counts.memoryForwards++;
    if (this.transfer.kind === TransferKind.Nullify) counts.nullifies++;
    this.broadcastMemory(store, store.tag + 1);
  }

  private forwardReply(load: FlowStation): void {
    const { accesses, buses, counts } = this.parts;
    accesses.forget(load);
    buses.counts.memoryForwards++;
    counts.cacheAnswers++;
    this.forwardWord(load.memory.load1, load.owed1);
    if (load.owed2 !== 0) this.forwardWord(load.memory.load2, load.owed2);
  }

  /** A reply reads memory as it goes on the bus, under the tag of the latest commit, so it cannot race a store's. */
  private forwardWord({ word }: LoadOperand, mask: number): void {
    const { guest, window } = this.parts;
    const { memory } = guest;
    if (mask === 0) return;
    memory.load(word, WORD_BYTES);
    this.transfer.set(TransferKind.Answer, window.head - 1, word, mask, memory.low | 0, memory.high | 0, 0);
    this.broadcastMemory(null, window.head);
  }

  private broadcastMemory(sender: FlowStation | null, first: number): void {
    const { window, observer } = this.parts;
    const { transfer } = this;
    let younger = -1 << (first & 31);
    if (observer !== null) observer.memoryForward(sender, transfer);
    for (let number = first >> 5; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      const listening = bank.loads & bank.loaders[comparatorOf(transfer.word)];
      for (let bits = listening & younger; bits !== 0; bits &= bits - 1) this.loads.offer(bank.oldest(bits), transfer);
      younger = -1;
    }
  }
}

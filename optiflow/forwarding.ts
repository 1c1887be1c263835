import { Kind } from '../core/isa/instruction.js';
import { WORD_BYTES } from '../core/station/word.js';
import { LoadSnooper } from '../fabric/load-snooper.js';
import { Lane } from '../fabric/topology.js';
import { Transfer, TransferKind } from '../fabric/transfer.js';
import { comparatorOf, type FlowBank, Names } from './bank.js';
import { countBits } from './bits.js';
import type { Parts } from './parts.js';
import type { FlowStation } from './station.js';

/**
 * The forwarding buses, which go to the register file first and then by age; a reply from the cache is as old as
 * the load that asked for it.
 *
 * A cycle's transfers cross at the same time. Delivering them youngest first gives just that: none can disturb
 * another's sender, and an operand block that hears several takes only the nearest.
 */
export class Forwarding {
  private fileAnswers = 0;
  private readonly loads: LoadSnooper;
  private readonly transfer = new Transfer();

  constructor(private readonly parts: Parts) {
    this.loads = new LoadSnooper(parts.guest.datapath, parts.core, parts.observer);
  }

  /** Hands out the buses. Returns whether anyone wanted one. */
  arbitrate(): boolean {
    const { window, file, buses, clock } = this.parts;
    let any = file.owed;
    while (file.isReady(this.fileAnswers, clock.now) && buses.grantForward(Lane.ForwardRegister, file))
      this.fileAnswers++;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      const sending = bank.forwarding() | bank.storing();
      const wanted = countBits(sending | bank.replying);
      any |= wanted;
      if (wanted <= buses.forward && (sending & bank.replying) === 0 && buses.arbiter === null) {
        buses.forward -= wanted;
        bank.sending = sending;
        bank.receiving = bank.replying;
      } else if (buses.forward !== 0) {
        this.grantInTurn(bank, sending);
      }
    }
    return any !== 0;
  }

  private grantInTurn(bank: FlowBank, sending: number): void {
    const { buses, accesses } = this.parts;
    for (let bits = sending | bank.replying; bits !== 0 && buses.forward !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      const { bit } = station;
      const lane = station.kind === Kind.Store ? Lane.ForwardMemory : Lane.ForwardRegister;
      if ((sending & bit) !== 0 && buses.grantForward(lane, station)) bank.sending |= bit;
      if ((bank.replying & bit) !== 0 && buses.grantForward(Lane.ForwardMemory, accesses)) bank.receiving |= bit;
    }
  }

  /** The winners' transfers arrive. */
  deliver(): void {
    const { window } = this.parts;
    let replies = 0;
    for (let bank: FlowBank | null = window.last; bank !== null; bank = bank.older) {
      for (let bits = bank.sending; bits !== 0; ) {
        const station = bank.youngest(bits);
        bits ^= station.bit;
        if (station.kind === Kind.Store) this.forwardStore(station);
        else this.forwardResult(station);
      }
      bank.sending = 0;
      replies |= bank.receiving;
    }
    if (replies !== 0) this.forwardReplies();
    for (; this.fileAnswers !== 0; this.fileAnswers--) this.forwardFromFile();
  }

  private forwardResult(station: FlowStation): void {
    const { observer } = this.parts;
    const { bank, bit } = station;
    const younger = -2 << station.tag;
    const news = (bank.untold() & bit) !== 0;
    if (observer !== null) observer.stationForward(station, news);
    station.forward();
    bank.returned &= ~bit;
    this.broadcast(station.destination, station.tag, station.low, station.high, bank, younger, news);
  }

  private forwardFromFile(): void {
    const { file, window, counts, observer } = this.parts;
    const register = file.next();
    counts.fileAnswers++;
    if (observer !== null) observer.fileForward(file, register);
    this.broadcast(register, file.tags[register], file.low(register), file.high(register), window.first, -1, false);
  }

  /**
   * Offers a register to the blocks that name it, from the `younger` stations of bank `first` on. A block that has been
   * answered holds what its nearest holder last sent, so it is passed over unless this is `news` from that
   * holder, or someone watches.
   */
  private broadcast(
    register: number,
    tag: number,
    low: number,
    high: number,
    first: FlowBank,
    younger: number,
    news: boolean,
  ): void {
    const { buses, observer } = this.parts;
    const watched = observer === null ? 0 : -1;
    buses.counts.registerForwards++;
    for (let bank: FlowBank | null = first; bank !== null; bank = bank.younger) {
      const { names } = bank;
      const hearing = bank.live & younger;
      let served = watched;
      if (news) {
        const holders = names[Names.Destination + register] & bank.forwarded & hearing;
        served |= holders ^ (holders - 1);
        news = holders === 0;
      }
      let firsts = names[Names.First + register] & hearing & (served | bank.unanswered1);
      let seconds = names[Names.Second + register] & hearing & (served | bank.unanswered2);
      let thirds = bank.fused === 0 ? 0 : names[Names.Third + register] & hearing & (served | bank.unanswered3);
      for (let bits = firsts | seconds | thirds; bits !== 0; bits = firsts | seconds | thirds) {
        const station = bank.oldest(bits);
        const { bit } = station;
        const block = firsts & bit ? station.source1 : seconds & bit ? station.source2 : station.source3;
        const heldTag = block.tag;
        firsts ^= block.first;
        seconds ^= block.second;
        thirds ^= block.third;
        const outcome = block.snarf(tag, low, high);
        bank.reviewAnswer(block);
        if (observer !== null) observer.snooped(bank, block, outcome, heldTag);
      }
      younger = -1;
    }
  }

  private forwardStore(store: FlowStation): void {
    const { counts } = this.parts.buses;
    this.transfer.takeFrom(store, 0);
    counts.memoryForwards++;
    if (this.transfer.kind === TransferKind.Nullify) counts.nullifies++;
    this.broadcastMemory(store, store.bank, -2 << store.tag);
  }

  private forwardReplies(): void {
    const { window, buses, counts } = this.parts;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      for (let bits = bank.receiving; bits !== 0; bits &= bits - 1) {
        const { memory, owed1, owed2 } = bank.oldest(bits);
        buses.counts.memoryForwards++;
        counts.cacheAnswers++;
        if (owed1 !== 0) this.forwardWord(memory.load1.word, owed1);
        if (owed2 !== 0) this.forwardWord(memory.load2.word, owed2);
      }
      bank.forgetRequests(bank.receiving);
      bank.receiving = 0;
    }
  }

  /** A reply reads memory as it goes on the bus, under the tag of the latest commit, so it cannot race a store's. */
  private forwardWord(word: number, mask: number): void {
    const { guest, window } = this.parts;
    const { memory } = guest;
    memory.load(word, WORD_BYTES);
    this.transfer.set(TransferKind.Answer, window.head - 1, word, mask, memory.low | 0, memory.high | 0, 0);
    this.broadcastMemory(null, window.first, -1);
  }

  private broadcastMemory(sender: FlowStation | null, first: FlowBank, younger: number): void {
    const { observer } = this.parts;
    const { transfer } = this;
    const name = Names.Loaded + comparatorOf(transfer.address);
    if (observer !== null) observer.memoryForward(sender, transfer);
    for (let bank: FlowBank | null = first; bank !== null; bank = bank.younger) {
      for (let bits = bank.loads & bank.names[name] & younger; bits !== 0; bits &= bits - 1)
        this.loads.offer(bank.oldest(bits), transfer);
      younger = -1;
    }
  }
}

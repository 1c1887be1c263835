import { NONE } from '../core/arena/arena.js';
import { countBits, highestBit, ifAny } from '../core/bits.js';
import { Kind } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { OperandBlock } from '../core/station/operand-block.js';
import { loads, SECOND_OPERAND } from '../core/station/records.js';
import { ifChanged, Snarf } from '../core/station/snarf-rule.js';
import { StationBank } from '../core/station/station-bank.js';
import { WORD_BYTES } from '../core/station/word.js';
import { LoadSnooper, loadsOf } from '../fabric/load-snooper.js';
import { Lane } from '../fabric/topology.js';
import { Transfer, TransferKind, transfers } from '../fabric/transfer.js';
import { FlowBank } from './bank.js';
import type { Observer } from './observer.js';
import type { Parts } from './parts.js';
import {
  type Bank,
  banks,
  blocks,
  names,
  namesOf,
  SOURCE1,
  SOURCE2,
  SOURCE3,
  type Station,
  stations,
} from './records.js';

/** To an arbiter, the senders that are not stations. */
const REGISTER_FILE = -1;
const DATA_CACHE = -2;

/** Offers a register to one source of some stations: `source` is where their blocks lie. */
function offer(
  bank: Bank,
  hearing: number,
  source: number,
  tag: number,
  low: number,
  high: number,
  observer: Observer | null,
): void {
  let filled = 0;
  let changed = 0;
  let answered = 0;
  for (let bits = hearing; bits !== 0; bits &= bits - 1) {
    const bit = bits & -bits;
    const station = StationBank.oldest(bank, bits);
    const block = (station + source) | 0;
    const heldTag = observer === null ? 0 : blocks.tag[block];
    const outcome = OperandBlock.snarf(block, tag, low, high);
    if (outcome !== Snarf.Ignored) {
      filled |= bit;
      changed |= bit & ifChanged(outcome);
      answered |= bit & -FlowBank.isAnswered(block);
    }
    if (observer !== null) observer.snooped(station, block, outcome, heldTag);
  }
  if (source === SOURCE1) {
    StationBank.wake(bank, filled, 0, 0, changed);
    banks.unanswered1[bank] &= ~answered;
  } else if (source === SOURCE2) {
    StationBank.wake(bank, 0, filled, 0, changed);
    banks.unanswered2[bank] &= ~answered;
  } else {
    StationBank.wake(bank, 0, 0, filled, changed);
    banks.unanswered3[bank] &= ~answered;
  }
}

/**
 * Offers a register to the blocks that name it, from the `younger` stations of bank `first` on. A block that has been
 * answered holds what its nearest holder last sent, so it is passed over unless someone watches, or this is `news`
 * from that holder. That is all ones or none.
 */
function broadcast(
  register: number,
  tag: number,
  low: number,
  high: number,
  first: Bank,
  younger: number,
  news: number,
  observer: Observer | null,
): void {
  const watched = observer === null ? 0 : -1;
  let bank = first;
  do {
    if ((FlowBank.unanswered(bank) | news | watched) !== 0) {
      const named = namesOf(bank, register);
      const hearing = banks.live[bank] & younger;
      const holders = names.destination[named] & banks.forwarded[bank] & hearing;
      const served = watched | (news & (holders ^ (holders - 1)));
      const firsts = names.first[named] & hearing & (served | banks.unanswered1[bank]);
      const seconds = names.second[named] & hearing & (served | banks.unanswered2[bank]);
      const thirds = names.third[named] & hearing & (served | banks.unanswered3[bank]);
      news &= ~ifAny(holders);
      if (firsts !== 0) offer(bank, firsts, SOURCE1, tag, low, high, observer);
      if (seconds !== 0) offer(bank, seconds, SOURCE2, tag, low, high, observer);
      if (thirds !== 0) offer(bank, thirds, SOURCE3, tag, low, high, observer);
    }
    younger = -1;
    bank = banks.younger[bank];
  } while (bank !== NONE);
}

function forwardResult(bank: Bank, station: Station, news: number, observer: Observer | null): void {
  const tag = stations.tag[station];
  if (observer !== null) observer.stationForward(station, news !== 0);
  IssueStation.forward(station);
  const register = stations.destination[station];
  broadcast(register, tag, stations.low[station], stations.high[station], bank, -2 << tag, news, observer);
}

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
  private readonly transfer = Transfer.create();

  constructor(private readonly parts: Parts) {
    this.loads = new LoadSnooper(parts.instructions, parts.guest.datapath, parts.core, parts.observer);
  }

  /** Hands out the buses. Returns zero if nobody wanted one. */
  arbitrate(): number {
    const { window, file, buses, clock } = this.parts;
    let any = file.owed;
    if (buses.arbiter === null) {
      this.fileAnswers = Math.min(file.owed, buses.forward);
      buses.forward -= this.fileAnswers;
    } else {
      while (file.isReady(this.fileAnswers, clock.now) && buses.grantForward(Lane.ForwardRegister, REGISTER_FILE))
        this.fileAnswers++;
    }
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const sending = FlowBank.forwarding(bank) | StationBank.storing(bank);
      const replying = banks.replying[bank];
      if ((sending | replying) === 0) continue;
      const wanted = countBits(sending | replying);
      any |= wanted;
      if (wanted <= buses.forward && (sending & replying) === 0 && buses.arbiter === null) {
        buses.forward -= wanted;
        banks.sending[bank] = sending;
        banks.receiving[bank] = replying;
      } else if (buses.forward !== 0) {
        this.grantInTurn(bank, sending);
      }
    }
    return any;
  }

  private grantInTurn(bank: Bank, sending: number): void {
    const { buses } = this.parts;
    const replying = banks.replying[bank];
    for (let bits = sending | replying; bits !== 0 && buses.forward !== 0; bits &= bits - 1) {
      const station = StationBank.oldest(bank, bits);
      const bit = bits & -bits;
      const lane = Lane.ForwardRegister + +(stations.kind[station] === Kind.Store);
      if ((sending & bit) !== 0 && buses.grantForward(lane, station)) banks.sending[bank] |= bit;
      if ((replying & bit) !== 0 && buses.grantForward(Lane.ForwardMemory, DATA_CACHE)) banks.receiving[bank] |= bit;
    }
  }

  /** The winners' transfers arrive. */
  deliver(): void {
    const { window, buses, observer } = this.parts;
    let replies = 0;
    let results = 0;
    for (let bank = window.last; bank !== NONE; bank = banks.older[bank]) {
      const sending = banks.sending[bank];
      replies |= banks.receiving[bank];
      if (sending === 0) continue;
      const untold = FlowBank.untold(bank);
      const writers = banks.writers[bank];
      banks.sending[bank] = 0;
      banks.returned[bank] &= ~sending;
      for (let bits = sending; bits !== 0; ) {
        const bit = 1 << highestBit(bits);
        const station = StationBank.youngest(bank, bits);
        bits ^= bit;
        if ((writers & bit) === 0) {
          this.forwardStore(bank, station);
        } else {
          forwardResult(bank, station, ifAny(untold & bit), observer);
          results = (results + 1) | 0;
        }
      }
    }
    buses.counts.registerForwards += results + this.fileAnswers;
    if (replies !== 0) this.forwardReplies();
    if (this.fileAnswers !== 0) this.forwardFromFile();
  }

  private forwardFromFile(): void {
    const { file, window, counts, observer } = this.parts;
    const { first } = window;
    counts.fileAnswers += this.fileAnswers;
    for (let left = this.fileAnswers; left !== 0; left--) {
      const register = file.next();
      if (observer !== null) observer.fileForward(file, register);
      broadcast(register, file.tag(register), file.low(register), file.high(register), first, -1, 0, observer);
    }
    this.fileAnswers = 0;
  }

  private forwardStore(bank: Bank, store: Station): void {
    const { counts } = this.parts.buses;
    const tag = stations.tag[store];
    Transfer.takeFrom(this.transfer, store);
    counts.memoryForwards++;
    if (transfers.kind[this.transfer] === TransferKind.Nullify) counts.nullifies++;
    this.broadcastMemory(store, tag, bank, -2 << tag);
  }

  private forwardReplies(): void {
    const { window, buses, counts } = this.parts;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const receiving = banks.receiving[bank];
      for (let bits = receiving; bits !== 0; bits &= bits - 1) {
        const load = StationBank.oldest(bank, bits);
        buses.counts.memoryForwards++;
        counts.cacheAnswers++;
        if (stations.owed1[load] !== 0) this.forwardWord(loads.word[load], stations.owed1[load]);
        if (stations.owed2[load] !== 0) this.forwardWord(loads.word[load + SECOND_OPERAND], stations.owed2[load]);
      }
      FlowBank.forgetRequests(bank, receiving);
      banks.receiving[bank] = 0;
    }
  }

  /** A reply reads memory as it goes on the bus, under the tag of the latest commit, so it cannot race a store's. */
  private forwardWord(word: number, mask: number): void {
    const { guest, window } = this.parts;
    const { memory } = guest;
    memory.load(word, WORD_BYTES);
    Transfer.set(this.transfer, TransferKind.Answer, word, mask, memory.low, memory.high);
    this.broadcastMemory(NONE, window.head - 1, window.first, -1);
  }

  private broadcastMemory(sender: Station, tag: number, first: Bank, younger: number): void {
    const { observer } = this.parts;
    const { transfer } = this;
    const word = transfers.address[transfer];
    if (observer !== null) observer.memoryForward(sender, tag, transfer);
    for (let bank = first; bank !== NONE; bank = banks.younger[bank]) {
      for (let bits = loadsOf(bank, word) & younger; bits !== 0; bits &= bits - 1)
        this.loads.offer(StationBank.oldest(bank, bits), tag, transfer);
      younger = -1;
    }
  }
}

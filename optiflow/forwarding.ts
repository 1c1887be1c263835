import { NONE } from '../core/arena/handle.js';
import { ALL_BITS, bitsAbove, countBits, highestBit, onlyLowest } from '../core/bits.js';
import { bound } from '../core/bound.js';
import { Kind } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { firstOperandOf, loads, NO_STATIONS, secondOperandOf } from '../core/station/records.js';
import type { Tag } from '../core/station/snarf-rule.js';
import { StationBank } from '../core/station/station-bank.js';
import type { ByteMask } from '../core/station/word.js';
import { WORD_BYTES } from '../core/station/word.js';
import { Lane } from '../fabric/lane.js';
import { LoadSnooper } from '../fabric/load-snooper.js';
import { otherSender } from '../fabric/sender.js';
import { Transfer, TransferKind, transferLayout, transfers } from '../fabric/transfer.js';
import { banks, FlowBank } from './bank.js';
import { broadcastRegister } from './broadcast.js';
import type { Observer } from './observer.js';
import type { Parts } from './parts.js';
import { ONLY_GROUP } from './parts.js';
import type { StationMask } from './records.js';
import { type Bank, type Station, stations } from './records.js';

/** The senders that are not stations. */
export const REGISTER_FILE = otherSender(1);
const DATA_CACHE = otherSender(2);

/** The stations that have a result, a store or a nullify to send. */
function sendersOf(bank: Bank): StationMask {
  return FlowBank.forwarding(bank) | StationBank.storing(bank);
}

function forwardResult(bank: Bank, station: Station, isNews: boolean, observer: Observer | null): void {
  const tag = stations.tag[station];
  if (observer !== null) observer.stationForward(station, isNews);
  IssueStation.forward(station);
  const register = stations.destination[station];
  broadcastRegister(
    register,
    tag,
    stations.low[station],
    stations.high[station],
    bank,
    bitsAbove(tag),
    isNews,
    observer,
  );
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
  private readonly transfer = transferLayout.create();

  constructor(private readonly parts: Parts) {
    this.loads = new LoadSnooper(parts.instructions, parts.guest.datapath, parts.core, parts.observer);
  }

  /** Hands out the buses. Returns whether anybody wanted one. */
  arbitrate(): boolean {
    const { window, file, buses } = this.parts;
    if (buses.isSelective === true) return this.arbitrateInTurn();
    const { topology } = buses;
    let any = file.pending;
    this.fileAnswers = Math.min(file.pending, topology.free(Lane.ForwardRegister));
    topology.spend(Lane.ForwardRegister, this.fileAnswers);
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const sending = sendersOf(bank);
      const replying = banks.replying[bank];
      if ((sending | replying) === 0) continue;
      const wanted = countBits(sending | replying);
      any |= wanted;
      if (wanted <= topology.free(Lane.ForwardRegister) && (sending & replying) === 0) {
        topology.spend(Lane.ForwardRegister, wanted);
        FlowBank.grant(bank, sending, replying);
      } else this.grantOneByOne(bank, sending, replying);
    }
    return any !== 0;
  }

  /** The same, where a free bus is not enough and each sender must be asked about. */
  private arbitrateInTurn(): boolean {
    const { file, buses, clock } = this.parts;
    while (file.isReady(this.fileAnswers, clock.now) && buses.grant(Lane.ForwardRegister, ONLY_GROUP, REGISTER_FILE))
      this.fileAnswers++;
    const wanted = this.grantRound();
    if (buses.beginSecondRound()) {
      this.grantRound();
      buses.endSecondRound();
    }
    return wanted || file.pending !== 0;
  }

  private grantRound(): boolean {
    let any = NO_STATIONS;
    for (let bank = this.parts.window.first; bank !== NONE; bank = banks.younger[bank]) {
      const sending = sendersOf(bank);
      const replying = banks.replying[bank] & ~banks.receiving[bank];
      any |= sending | replying;
      this.grantOneByOne(bank, sending, replying);
    }
    return any !== 0;
  }

  private readonly grantOneByOne = bound((bank: Bank, sending: StationMask, replying: StationMask): void => {
    const { buses } = this.parts;
    for (
      let bits = sending | replying;
      bits !== 0 && buses.topology.free(Lane.ForwardRegister) !== 0;
      bits &= bits - 1
    ) {
      const station = StationBank.oldest(bank, bits);
      const bit = onlyLowest(bits);
      const lane = stations.kind[station] === Kind.Store ? Lane.ForwardMemory : Lane.ForwardRegister;
      if ((sending & bit) !== 0 && buses.grant(lane, ONLY_GROUP, station)) FlowBank.grant(bank, bit, NO_STATIONS);
      if ((replying & bit) !== 0 && buses.grant(Lane.ForwardMemory, ONLY_GROUP, DATA_CACHE))
        FlowBank.grant(bank, NO_STATIONS, bit);
    }
  });

  /** The winners' transfers arrive. */
  readonly deliver = bound((): void => {
    const { window, buses, observer } = this.parts;
    let replies = 0;
    let results = 0;
    for (let bank = window.last; bank !== NONE; bank = banks.older[bank]) {
      const sending = banks.sending[bank];
      replies |= banks.receiving[bank];
      if (sending === 0) continue;
      const unsent = FlowBank.unsent(bank);
      const writers = banks.writers[bank];
      FlowBank.sent(bank);
      for (let bits = sending; bits !== 0; ) {
        const bit = 1 << highestBit(bits);
        const station = StationBank.youngest(bank, bits);
        bits &= ~bit;
        if ((writers & bit) === 0) {
          this.forwardStore(bank, station);
        } else {
          forwardResult(bank, station, (unsent & bit) !== 0, observer);
          results = (results + 1) | 0;
        }
      }
    }
    buses.counts.registerForwards += results + this.fileAnswers;
    if (replies !== 0) this.forwardReplies();
    if (this.fileAnswers !== 0) this.forwardFromFile();
  });

  private readonly forwardFromFile = bound((): void => {
    const { file, window, counts, observer } = this.parts;
    const { first } = window;
    counts.fileAnswers += this.fileAnswers;
    for (let left = this.fileAnswers; left !== 0; left--) {
      const register = file.next();
      if (observer !== null) observer.fileForward(file, register);
      broadcastRegister(
        register,
        file.tag(register),
        file.low(register),
        file.high(register),
        first,
        ALL_BITS,
        false,
        observer,
      );
    }
    this.fileAnswers = 0;
  });

  private forwardStore(bank: Bank, store: Station): void {
    const { counts } = this.parts.buses;
    const tag = stations.tag[store];
    Transfer.takeFrom(this.transfer, store);
    counts.memoryForwards++;
    if (transfers.kind[this.transfer] === TransferKind.Nullify) counts.nullifies++;
    this.broadcastMemory(store, tag, bank, bitsAbove(tag));
  }

  private readonly forwardReplies = bound((): void => {
    const { window, buses, counts } = this.parts;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      for (let bits = banks.receiving[bank]; bits !== 0; bits &= bits - 1) {
        const load = StationBank.oldest(bank, bits);
        buses.counts.memoryForwards++;
        counts.cacheAnswers++;
        if (stations.fromCache1[load] !== 0)
          this.forwardWord(loads.word[firstOperandOf(load)], stations.fromCache1[load]);
        if (stations.fromCache2[load] !== 0)
          this.forwardWord(loads.word[secondOperandOf(load)], stations.fromCache2[load]);
      }
      FlowBank.received(bank);
    }
  });

  /** A reply reads memory as it goes on the bus, under the tag of the latest commit, so it cannot race a store's. */
  private forwardWord(word: number, mask: ByteMask): void {
    const { guest, window } = this.parts;
    const { memory } = guest;
    memory.load(word, WORD_BYTES);
    Transfer.set(this.transfer, TransferKind.Answer, word, mask, memory.low, memory.high);
    this.broadcastMemory(NONE, window.head - 1, window.first, ALL_BITS);
  }

  private readonly broadcastMemory = bound((sender: Station, tag: Tag, first: Bank, younger: StationMask): void => {
    const { observer } = this.parts;
    const { transfer } = this;
    const word = transfers.address[transfer];
    if (observer !== null) observer.memoryForward(sender, tag, transfer);
    for (let bank = first; bank !== NONE; bank = banks.younger[bank]) {
      for (let bits = StationBank.loadsOf(bank, word) & younger; bits !== 0; bits &= bits - 1)
        this.loads.offer(StationBank.oldest(bank, bits), tag, transfer);
      younger = ALL_BITS;
    }
  });
}

import { NONE } from '../arena/arena.js';
import { highestBit, ifAny, mergeBits } from '../bits.js';
import { IssueStation } from './issue-station.js';
import {
  type Bank,
  banks,
  blocks,
  type MemoryOperand,
  SECOND_OPERAND,
  type Station,
  stations,
  storeComparators,
  stores,
} from './records.js';
import { comparatorOf, StationBank } from './station-bank.js';
import { StoreOperand } from './store-operand.js';
import { bytesAt, WHOLE_WORD, WORD_BYTES } from './word.js';

function aimSecond(station: Station, mask: number, low: number, high: number): void {
  const second = station + SECOND_OPERAND;
  const offset = stations.address[station] & 7;
  if (stations.crosses[station] === 0) stores.sentMask[second] = 0;
  stations.crosses[station] = 1;
  if (mask === 0) {
    stores.mask[second] = 0;
    return;
  }
  const word = (stores.word[station] + WORD_BYTES) | 0;
  StoreOperand.aim(second, word, mask, bytesAt(8 - offset, low, high, 0, 0), bytesAt(12 - offset, low, high, 0, 0));
}

/** A station that holds a store. One that changed address or was disabled withdraws its bytes before it sends others. */
export const StoreStation = {
  /** Forgets what an earlier store in this station had out on the bus. */
  clear(station: Station): void {
    stores.sentMask[station] = 0;
  },

  /** Its execution has ended. */
  aim(station: Station, bytes: number): void {
    const address = stations.address[station];
    const data = stations.source2[station];
    const low = blocks.low[data];
    const high = blocks.high[data];
    const mask = (((1 << bytes) - 1) << (address & 7)) & (stations.faulted[station] - 1);
    const shift = address << 3;
    const inUpperHalf = (shift << 26) >> 31;
    const lower = low << shift;
    const upper = mergeBits((high << shift) | ((low >>> 1) >>> ~shift), lower, inUpperHalf);
    StoreOperand.aim(station, address & -WORD_BYTES, mask & WHOLE_WORD, lower, upper);
    if (mask > WHOLE_WORD || stations.crosses[station] !== 0) aimSecond(station, mask >> WORD_BYTES, low, high);
    StoreStation.review(station);
  },

  /** The operand to withdraw, or `NONE`. */
  toNullify(station: Station, enabled: boolean, executed: boolean): MemoryOperand {
    if (StoreOperand.needsNullify(station, enabled, executed)) return station;
    if (stations.crosses[station] === 0) return NONE;
    return StoreOperand.needsNullify(station + SECOND_OPERAND, enabled, executed) ? station + SECOND_OPERAND : NONE;
  },

  /** The operand that an enabled and executed store has to send, or `NONE`. */
  toBroadcast(station: Station): MemoryOperand {
    if (StoreOperand.needsBroadcast(station)) return station;
    if (stations.crosses[station] === 0) return NONE;
    return StoreOperand.needsBroadcast(station + SECOND_OPERAND) ? station + SECOND_OPERAND : NONE;
  },

  /** Brings its state bits up to date. */
  review(station: Station): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const enabled = IssueStation.isEnabled(station);
    const executed = IssueStation.hasExecuted(station);
    let due = enabled && executed ? StoreStation.toBroadcast(station) : NONE;
    if (due === NONE) due = StoreStation.toNullify(station, enabled, executed);
    let sent = stores.sentMask[station];
    if (stations.crosses[station] !== 0) sent |= stores.sentMask[station + SECOND_OPERAND];
    banks.storesDue[bank] = mergeBits(banks.storesDue[bank], ifAny(due), bit);
    banks.stores[bank] = mergeBits(banks.stores[bank], ifAny(sent), bit);
  },

  /** The operand's bytes have gone on the bus. */
  markSent(station: Station, operand: MemoryOperand): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const word = stores.word[operand];
    if (stations.crosses[station] === 0)
      storeComparators.stations[bank + comparatorOf(stores.sentWord[operand])] &= ~bit;
    storeComparators.stations[bank + comparatorOf(word)] |= bit;
    stores.sentWord[operand] = word;
    stores.sentMask[operand] = stores.mask[operand];
    stores.due[operand] = 0;
  },

  /** For each byte, the youngest store among `bits` that has it out takes up a request. Returns the bytes that none has. */
  answer(bank: Bank, bits: number, word: number, mask: number): number {
    let rest = mask;
    let left = bits & banks.stores[bank] & storeComparators.stations[bank + comparatorOf(word)];
    for (; left !== 0 && rest !== 0; left ^= 1 << highestBit(left)) {
      const store = StationBank.youngest(bank, left);
      let held = StoreOperand.answer(store, word, rest);
      if (stations.crosses[store] !== 0) held |= StoreOperand.answer(store + SECOND_OPERAND, word, rest);
      if (held !== 0) StoreStation.review(store);
      rest &= ~held;
    }
    return rest;
  },
};

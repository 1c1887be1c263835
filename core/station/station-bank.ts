import { allocate, initialise } from '../arena/arena.js';
import {
  BANK_STATIONS,
  BANK_WORDS,
  type Bank,
  banks,
  COMPARATORS,
  loads,
  SECOND_OPERAND,
  STATION_WORDS,
  type Station,
  stations,
} from './records.js';

const LAST_STATION = BANK_WORDS + (BANK_STATIONS - 1) * STATION_WORDS;

/** From a bank to the comparator of a word. */
export function comparatorOf(word: number): number {
  return (word >> 3) & (COMPARATORS - 1);
}

/** What arbiters ask of a bank. Each answer is a mask of its stations. */
export const StationBank = {
  /** Allocates a bank of vacant stations, with `before` words in front of it for the machine's own use. */
  create(record: typeof stations, size: number, before: number): Bank {
    const bank = allocate(before + BANK_WORDS + size * STATION_WORDS) + before;
    for (let row = 0; row < size; row++) {
      const station = StationBank.at(bank, row);
      initialise(record, station);
      initialise(loads, station);
      initialise(loads, station + SECOND_OPERAND);
      stations.bank[station] = bank;
      stations.bit[station] = 1 << row;
    }
    return bank;
  },

  at(bank: Bank, row: number): Station {
    return (bank + BANK_WORDS + Math.imul(row, STATION_WORDS)) | 0;
  },

  /** The oldest station among `bits`. */
  oldest(bank: Bank, bits: number): Station {
    return StationBank.youngest(bank, bits & -bits);
  },

  youngest(bank: Bank, bits: number): Station {
    return (bank + LAST_STATION - Math.imul(Math.clz32(bits), STATION_WORDS)) | 0;
  },

  lacking(bank: Bank): number {
    return banks.lacking1[bank] | banks.lacking2[bank] | banks.lacking3[bank];
  },

  /** Has all its sources and wants to execute. */
  ready(bank: Bank): number {
    return banks.stale[bank] & ~StationBank.lacking(bank);
  },

  /** No execution on its present operands has ended. */
  unexecuted(bank: Bank): number {
    return banks.stale[bank] | banks.executing[bank];
  },

  unfinished(bank: Bank): number {
    return StationBank.unexecuted(bank) | banks.unconfirmed[bank];
  },

  /** Has a register value to broadcast. A result that an operand has overtaken is never sent. */
  forwarding(bank: Bank): number {
    const results =
      banks.writers[bank] & banks.enabled[bank] & ~(StationBank.unexecuted(bank) | banks.incomplete[bank]);
    return (results & (banks.differing[bank] | banks.owing[bank])) | banks.relaying[bank];
  },

  storing(bank: Bank): number {
    return banks.storesDue[bank] & ~(StationBank.unexecuted(bank) & banks.enabled[bank]);
  },

  /** These stations have a value for their first, second or third source. It is news to those that have `changed`. */
  wake(bank: Bank, first: number, second: number, third: number, changed: number): void {
    banks.lacking1[bank] &= ~first;
    banks.lacking2[bank] &= ~second;
    if (third !== 0) banks.lacking3[bank] &= ~third;
    banks.stale[bank] |= changed;
  },

  /** These stations begin to execute, in place of any execution that is under way. */
  start(bank: Bank, bits: number): void {
    banks.stale[bank] &= ~bits;
    banks.executing[bank] |= bits;
  },

  /** Empties the stations among `bits`. */
  vacate(bank: Bank, bits: number): void {
    const kept = ~bits;
    banks.live[bank] &= kept;
    banks.enabled[bank] &= kept;
    banks.executing[bank] &= kept;
    banks.relaying[bank] &= kept;
    banks.relayWaiting[bank] &= kept;
    banks.loads[bank] &= kept;
    banks.loading[bank] &= kept;
    banks.incomplete[bank] &= kept;
    banks.unconfirmed[bank] &= kept;
    banks.stores[bank] &= kept;
    banks.storesDue[bank] &= kept;
  },

  /** The vacant stations among `bits` have been loaded, enabled. The `acting` ones will execute. */
  occupy(bank: Bank, bits: number, acting: number, writers: number): void {
    const kept = ~bits;
    banks.live[bank] |= bits;
    banks.enabled[bank] |= bits;
    banks.stale[bank] = (banks.stale[bank] & kept) | acting;
    banks.writers[bank] = (banks.writers[bank] & kept) | writers;
    banks.forwarded[bank] &= kept;
    banks.owing[bank] |= bits;
  },
};

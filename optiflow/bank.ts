import { initialise, words } from '../core/arena/arena.js';
import { type Instruction, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { BANK_STATIONS } from '../core/station/records.js';
import { NO_TAG } from '../core/station/snarf-rule.js';
import { StationBank } from '../core/station/station-bank.js';
import { StoreStation } from '../core/station/store-station.js';
import {
  type Bank,
  type Block,
  banks,
  blocks,
  COMPARATOR_WORDS,
  kindOf,
  kinds,
  NOBODY,
  names,
  namesOf,
  SOURCE1,
  SOURCE2,
  SOURCE3,
  type Station,
  stations,
} from './records.js';

const NO_NAMES = new Int32Array(COMPARATOR_WORDS);

/** Starts empty. A source that the instruction lacks reads as zero. */
function listen(block: Block, register: number): void {
  blocks.register[block] = register;
  blocks.tag[block] = NO_TAG;
  blocks.empty[block] = 1;
  blocks.low[block] = 0;
  blocks.high[block] = 0;
  blocks.answerer[block] = NOBODY;
}

function loadThird(bank: Bank, station: Station, register: number): void {
  const bit = stations.bit[station];
  listen(station + SOURCE3, register);
  if (register === NO_REGISTER) return;
  names.third[namesOf(bank, register)] |= bit;
  banks.lacking3[bank] |= bit;
  banks.wanting3[bank] |= bit;
  banks.unanswered3[bank] |= bit;
}

export const FlowBank = {
  create(): Bank {
    const bank = StationBank.create(stations, BANK_STATIONS, COMPARATOR_WORDS);
    for (let row = 0; row < BANK_STATIONS; row++) {
      const station = StationBank.at(bank, row);
      for (const source of [SOURCE1, SOURCE2, SOURCE3]) initialise(blocks, station + source);
      stations.source1[station] = station + SOURCE1;
      stations.source2[station] = station + SOURCE2;
      stations.source3[station] = station + SOURCE3;
    }
    return bank;
  },

  unanswered(bank: Bank): number {
    return banks.unanswered1[bank] | banks.unanswered2[bank] | banks.unanswered3[bank];
  },

  /** Has not yet sent the result that it holds. */
  untold(bank: Bank): number {
    return banks.writers[bank] & (banks.differing[bank] | ~banks.forwarded[bank]);
  },

  /** Its result may yet change, even if nothing older does. */
  undecided(bank: Bank): number {
    const waiting = FlowBank.unanswered(bank) | banks.loading[bank] | banks.queued[bank] | banks.awaiting[bank];
    return (StationBank.unfinished(bank) | waiting) & banks.live[bank];
  },

  /** Is undecided, or has something to tell younger stations. */
  unsettled(bank: Bank): number {
    return FlowBank.undecided(bank) | ((FlowBank.untold(bank) | banks.storesDue[bank]) & banks.live[bank]);
  },

  /** A result from a function unit is forwarded even if it is out of date (Morano 2007, section 6.2.3). */
  forwarding(bank: Bank): number {
    const returned = banks.returned[bank] & banks.writers[bank] & (banks.differing[bank] | banks.owing[bank]);
    return StationBank.forwarding(bank) | returned;
  },

  /** Loads a vacant station. A serial instruction acts at the head, and has no business on the buses. */
  load(bank: Bank, station: Station, slot: number, instruction: Instruction): void {
    const bit = stations.bit[station];
    const { kind } = instruction;
    const idle = kind === Kind.Serial ? NO_REGISTER : 0;
    const source1 = instruction.source1 | idle;
    const source2 = instruction.source2 | idle;
    const source3 = instruction.source3 | idle;
    const destination = instruction.destination | idle;
    IssueStation.load(station, slot);
    StoreStation.clear(station);
    stations.kind[station] = kind;
    stations.destination[station] = destination;
    stations.away[station] = 0;
    listen((station + SOURCE1) | 0, source1);
    listen((station + SOURCE2) | 0, source2);
    names.first[namesOf(bank, source1)] |= bit;
    names.second[namesOf(bank, source2)] |= bit;
    names.destination[namesOf(bank, destination)] |= bit;
    kinds.stations[kindOf(bank, kind)] |= bit;
    if ((source3 & blocks.register[(station + SOURCE3) | 0]) !== NO_REGISTER) loadThird(bank, station, source3);
  },

  /** These stations have been loaded. Those that name no register are at the comparators of `NO_REGISTER`. */
  occupy(bank: Bank, bits: number): void {
    const none = namesOf(bank, NO_REGISTER);
    const first = bits & ~names.first[none];
    const second = bits & ~names.second[none];
    banks.lacking1[bank] |= first;
    banks.wanting1[bank] |= first;
    banks.unanswered1[bank] |= first;
    banks.lacking2[bank] |= second;
    banks.wanting2[bank] |= second;
    banks.unanswered2[bank] |= second;
    StationBank.occupy(bank, bits, bits & ~kinds.stations[kindOf(bank, Kind.Serial)], bits & ~names.destination[none]);
  },

  /** Whether the block has heard the one that took up its request, or a nearer writer. */
  isAnswered(block: Block): boolean {
    return blocks.tag[block] >= blocks.answerer[block];
  },

  /** These loads have had their replies, or are about to have new addresses. */
  forgetRequests(bank: Bank, bits: number): void {
    banks.queued[bank] &= ~bits;
    banks.awaiting[bank] &= ~bits;
    banks.replying[bank] &= ~bits;
  },

  /** Empties a station that has settled, and so has no other bit set that anyone heeds. */
  release(bank: Bank, bit: number): void {
    const kept = ~bit;
    banks.live[bank] &= kept;
    banks.enabled[bank] &= kept;
    banks.returned[bank] &= kept;
    banks.loads[bank] &= kept;
    banks.stores[bank] &= kept;
  },

  /** Empties the stations among `bits`, and leaves them ready to be loaded. */
  vacate(bank: Bank, bits: number): void {
    const kept = ~bits;
    StationBank.vacate(bank, bits);
    FlowBank.forgetRequests(bank, bits);
    banks.lacking1[bank] &= kept;
    banks.lacking2[bank] &= kept;
    banks.lacking3[bank] &= kept;
    banks.wanting1[bank] &= kept;
    banks.wanting2[bank] &= kept;
    banks.wanting3[bank] &= kept;
    banks.unanswered1[bank] &= kept;
    banks.unanswered2[bank] &= kept;
    banks.unanswered3[bank] &= kept;
    banks.local[bank] &= kept;
    banks.returned[bank] &= kept;
    banks.astray[bank] &= kept;
    banks.redirected[bank] &= kept;
    if (kept === 0) words.all.set(NO_NAMES, bank - COMPARATOR_WORDS);
    else for (let name = bank - COMPARATOR_WORDS; name < bank; name++) words.all[name] &= kept;
  },
};

import { declareRecord, endOf, extendRecord, NONE } from '../core/arena/arena.js';
import { KINDS, NO_REGISTER, REGISTERS } from '../core/isa/instruction.js';
import * as core from '../core/station/records.js';

export type { Bank, Block, Station } from '../core/station/records.js';

/** Later than any station's tag. */
export const NOBODY = 2 ** 31 - 1;

/** An issue station of OpTiFlow can also send its operation away to a function unit. It is never disabled. */
export const stations = extendRecord(core.stations, {
  destination: NO_REGISTER,
  /** For a branch or jump: where fetch went on after it. */
  follows: 0,
  /** Executions that are in a function unit or on its buses. */
  away: 0,
  /** Loads and stores dispatched up to and including this one. */
  accesses: 0,
  /** Its entry in the load-store queue: the bytes of each word that no store holds, and when the cache has them. */
  owed1: 0,
  owed2: 0,
  repliesAt: 0,
});

/** A source operand. Stations are loaded at different times and miss different transfers, so each has its own. */
export const blocks = extendRecord(core.blocks, {
  /** The tag of whoever took up its request. */
  answerer: NOBODY,
});

/** From a station to its blocks. */
export const SOURCE1 = endOf(stations);
export const SOURCE2 = SOURCE1 + endOf(blocks);
export const SOURCE3 = SOURCE2 + endOf(blocks);

/** A bank of OpTiFlow has 32 stations. */
export const banks = extendRecord(core.banks, {
  /** Its neighbours in the window. */
  older: NONE,
  younger: NONE,
  /** Has to ask for its first, second or third source. */
  wanting1: 0,
  wanting2: 0,
  wanting3: 0,
  /** Has that request to make, or has not had its answer. */
  unanswered1: 0,
  unanswered2: 0,
  unanswered3: 0,
  /** Executes in the station, and needs no function unit. */
  local: 0,
  /** Has had a result from a function unit since it last forwarded. */
  returned: 0,
  /** Is a load that waits for a port of the data cache. */
  queued: 0,
  /** Is a load that waits for the data cache's reply. */
  awaiting: 0,
  /** Those of them whose reply has come, and needs a bus. */
  replying: 0,
  /** Is a branch or jump whose latest outcome is not the fetched path. */
  astray: 0,
  /** Has redirected fetch. */
  redirected: 0,
  /** Has won a forwarding bus in this cycle, for itself or for the reply to it. */
  sending: 0,
  receiving: 0,
});

/** The comparators of one register: the stations of a bank that name it, vacant ones too. */
export const names = declareRecord({ first: 0, second: 0, third: 0, destination: 0 });
/** The same for one kind of operation. */
export const kinds = declareRecord({ stations: 0 });

const NAME_WORDS = endOf(names);
/** The comparators lie in front of their bank: those of the kinds, one set for `NO_REGISTER`, and the registers'. */
export const COMPARATOR_WORDS = KINDS + (REGISTERS + 1) * NAME_WORDS;

export function namesOf(bank: core.Bank, register: number): number {
  return (bank + Math.imul((register - REGISTERS) | 0, NAME_WORDS)) | 0;
}

export function kindOf(bank: core.Bank, kind: number): number {
  return (bank + kind - COMPARATOR_WORDS) | 0;
}

import { declareRecord, endOf, type Handle, NONE } from '../arena/arena.js';
import { Kind, NO_REGISTER } from '../isa/instruction.js';
import { NO_TAG } from './snarf-rule.js';
import { WORD_BYTES } from './word.js';

/** Holds one instruction from dispatch to retirement. A machine adds fields of its own, and the operand blocks. */
export type Station = Handle;
/** Up to 32 neighbouring stations. They follow it in the arena. */
export type Bank = Handle;
/** A register operand: a source, or the destination's previous value. */
export type Block = Handle;
/** The part of a load or store that lies in one word. A station is its own first memory operand. */
export type MemoryOperand = Handle;

/** The time tag of each byte of a load, at `operand + byte`, while they differ. */
export const loadedBytes = declareRecord({ tag: 0 });

/** The bytes of one word that a load reads. */
export const loads = declareRecord(
  {
    word: 0,
    /** The bytes it needs; none if this operand is unused. */
    mask: 0,
    low: 0,
    high: 0,
    /** Needed bytes that have no value. */
    missing: 0,
    /** Needed bytes that have no value, or only a guess. */
    unconfirmed: 0,
    /** Bytes that it has still to ask for. */
    wanted: 0,
    /** Nearly always one writer supplies every byte, and this is its time tag. */
    commonTag: NO_TAG,
  },
  WORD_BYTES,
);

/** The bytes of one word that a store writes, and what it last told the bus about them. */
export const stores = declareRecord(
  {
    word: 0,
    /** None if this operand is unused. */
    mask: 0,
    low: 0,
    high: 0,
    sentWord: 0,
    /** None if nothing of it is out on the bus. */
    sentMask: 0,
    /** The bytes must be broadcast: they changed, or a younger load asked for them. */
    due: 0,
  },
  endOf(loads),
);

export const stations = declareRecord(
  {
    /** It has had an access that crossed a word boundary, so its second memory operand counts. */
    crosses: 0,
    bank: NONE,
    /** Its place in the bank's masks. */
    bit: 0,
    tag: 0,
    kind: Kind.Serial,
    /** Where the front end keeps its instruction. */
    slot: 0,
    source1: NONE,
    source2: NONE,
    source3: NONE,
    executions: 0,
    low: 0,
    high: 0,
    sentLow: 0,
    sentHigh: 0,
    address: 0,
    nextPc: 0,
    flags: 0,
    /** A pending exception, raised only if the station commits enabled. */
    faulted: 0,
    /** The block of the destination's value before this instruction, for a relay. */
    previous: NONE,
    /** The load has had a result from its present address. */
    delivered: 0,
    finishesAt: 0,
    /** Names the instruction to an observer. */
    id: 0,
  },
  endOf(stores),
);

/** An odd number of the host's cache lines, so that stations spread over all its sets. */
export const STATION_WORDS = 144;
/** Where a station has its second memory operand. A machine's own fields must end before it. */
export const SECOND_OPERAND = STATION_WORDS - endOf(stores);

export const blocks = declareRecord({
  register: NO_REGISTER,
  tag: NO_TAG,
  /** It has no value. It may have a tag even so, if it waits for a known writer. */
  empty: 1,
  low: 0,
  high: 0,
});

export const BANK_STATIONS = 32;
/** Words share memory comparators, so a match there is only a hint. */
export const COMPARATORS = 32;

/** At `bank + comparator`: the stations that may be loading a word of it, and those that may have stored one. */
export const loadComparators = declareRecord({ stations: 0 });
export const storeComparators = declareRecord({ stations: 0 }, COMPARATORS);

/**
 * State bits, a bit a station with the oldest lowest. A transfer changes many at once, and arbiters read them instead
 * of visiting stations, so a quiet station costs nothing.
 */
export const banks = declareRecord(
  {
    /** Holds an instruction that has not been squashed. */
    live: 0,
    enabled: 0,
    /** Has no value yet for its first, second or third source. */
    lacking1: 0,
    lacking2: 0,
    lacking3: 0,
    /** Has not begun an execution on its present operands. */
    stale: 0,
    executing: 0,

    /** Has a destination register. */
    writers: 0,
    /** Younger stations may hold the destination under its tag, and so depend on it for every change. */
    forwarded: 0,
    /** Its result is not the value that it last sent. */
    differing: 0,
    /** Must send whatever the value: it never has, or it was asked. */
    owing: 0,
    /** Is disabled, and has the previous value to relay. */
    relaying: 0,
    /** Is disabled and must relay, but lacks the previous value. */
    relayWaiting: 0,

    /** Is a load with an address, and so snoops memory transfers. */
    loads: 0,
    /** Is a load with bytes to ask for. */
    loading: 0,
    /** Is a load that lacks some of its bytes. */
    incomplete: 0,
    /** Is a load that lacks some, or has only a guess at them. */
    unconfirmed: 0,
    /** Is a store whose bytes are out on the bus. */
    stores: 0,
    /** Has a store or a nullify to broadcast, once it has executed. */
    storesDue: 0,
  },
  2 * COMPARATORS,
);

/** From a bank to its first station. A machine's own fields must end before it. */
export const BANK_WORDS = 112;

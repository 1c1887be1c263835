import { declareRecord, endOf, type Handle } from '../core/arena/arena.js';
import { RING_WORDS } from '../core/arena/ring.js';
import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';

/** The three filter units that stand together between two bus segments. The one at the head is the architected state. */
export type Unit = Handle;

/** No branch is handing control to anything further down. */
export const NO_TARGET = -1;

export const units = declareRecord({
  /** The segment below holds a column. Until then there is nobody to tell. */
  connected: 0,
  /** This many registers have still to be sent to a new unit below, when state rotates over the buses. */
  owed: 0,
  /** The `wordBit`s of the words in the store table. */
  storedWords: 0,

  /** The fall-through predicate at the end of the segment above, and the time tag of its sender. */
  through: 1,
  throughTag: FILTER_TAG,
  /** What the segment below last heard. */
  sentThrough: 1,
  sentTarget: NO_TARGET,
  /** It has a predicate for the segment below, from cycle `predicateAt`. */
  predicateDue: 0,
  predicateAt: 0,
  /** It must send even a predicate that the segment below has heard before. */
  predicateAsked: 0,
});

/** From a unit to its rings: four queues of transfers, the store table, and the unclaimed targets. */
export const REGISTER_FORWARDS = endOf(units);
export const REGISTER_REQUESTS = REGISTER_FORWARDS + RING_WORDS;
export const MEMORY_FORWARDS = REGISTER_REQUESTS + RING_WORDS;
export const MEMORY_REQUESTS = MEMORY_FORWARDS + RING_WORDS;
export const STORE_TABLE = MEMORY_REQUESTS + RING_WORDS;
export const TARGETS = STORE_TABLE + RING_WORDS;
export const UNIT_RINGS = [
  REGISTER_FORWARDS,
  REGISTER_REQUESTS,
  MEMORY_FORWARDS,
  MEMORY_REQUESTS,
  STORE_TABLE,
  TARGETS,
];

export enum RegisterState {
  Held,
  /** The unit started empty, and has not been sent the register yet. */
  Absent,
  /** A known writer has yet to send it. */
  Promised,
}

export const REGISTER_WORDS = 3;
/** From a unit to the marks of its registers, and to what the side link copies: their contents and the L0 cache. */
export const MARKS = TARGETS + RING_WORDS;
export const CONTENTS = MARKS + REGISTERS * REGISTER_WORDS;
export const L0_LINES = CONTENTS + REGISTERS * REGISTER_WORDS;

/** At `unit + register * REGISTER_WORDS`. The marks start afresh with each column. */
export const registerMarks = declareRecord({ tag: FILTER_TAG, queued: 0 }, MARKS);
export const registerContents = declareRecord({ low: 0, high: 0, state: RegisterState.Held }, CONTENTS);

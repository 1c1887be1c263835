import { declareRecord, endOf, extendRecord, NONE } from '../../core/arena/arena.js';
import { RING_WORDS } from '../../core/arena/ring.js';
import * as core from '../../core/station/records.js';
import { FILTER_TAG, NO_TAG } from '../../core/station/snarf-rule.js';
import { NO_TARGET } from '../../filters/unit.js';

export type { Bank, Block, Station } from '../../core/station/records.js';

/** An issue station of Levo has a place in a sharing group, and a predicate. Its time tag is its row in the segment. */
export const stations = extendRecord(core.stations, {
  /** The next address that its predicates stand for: the prediction at first, and then its latest outcome. */
  follows: 0,
  /** Where the window takes control after it: `follows` if that can be reached, and otherwise the next station. */
  handsTo: 0,
  group: 0,
  /** The bits of all stations in its sharing group. */
  groupBits: 0,
  entry: NONE,
  pc: 0,
  /** The predication scheme's name for `handsTo`, or `NO_TARGET` for the next station. */
  target: NO_TARGET,
  /** A disjoint path covers its other direction, so it keeps to this one until it switches. */
  pinned: 0,
  /** The number of its segment. */
  segment: 0,
});

/** A station's predicate state (Morano 2007, Figure 7.10). Each scheme uses the part that it needs. */
export const predicates = declareRecord(
  {
    /** The incoming fall-through predicate, and the time tag of its sender. */
    through: 1,
    tag: FILTER_TAG,
    /** With `cep`: the target of the closest enabled taken branch, whose time tag is `tag`. */
    domainEnd: NO_TARGET,
    overflowed: 0,
    /** An earlier station with this address; it is the target of every branch before it. */
    invalidatedAt: NO_TAG,

    /** Younger stations hold a predicate under this station's tag. */
    hasSent: 0,
    sentThrough: 1,
    sentTarget: NO_TARGET,
    /** It has taken a target predicate, and must tell later stations with its address that they are not meant. */
    claims: 0,
    asked: 0,
  },
  endOf(stations),
);

/**
 * A column is loaded at once, so all stations between two writers of a register hear the same transfers of it and
 * share an operand block. The blocks of a register form a chain in program order, and a broadcast walks down it.
 */
export const blocks = extendRecord(core.blocks, {
  /** The stations of the bank whose first, second and third source it is. */
  first: 0,
  second: 0,
  third: 0,
  /** The station whose previous value it is. */
  overwriter: 0,
  /** Its request has been on the backwarding bus. */
  requested: 0,
  /** The next block of the chain. */
  younger: NONE,
  /** In the first block of a chain, while the bank is loaded: how far on the next station's block lies. */
  tail: 0,
});

export const BLOCK_WORDS = endOf(blocks);
/** From a station to the ring of branches that now hand control to it, in order of arrival. */
export const PREDICATE_SOURCES = endOf(predicates);
/** To the block of the stations that follow it, as far as the next writer of its destination. */
export const OUTPUT = PREDICATE_SOURCES + RING_WORDS;
/** To two blocks of its own, for predicted sources. */
export const GUESSES = OUTPUT + BLOCK_WORDS;

/** A bank of Levo holds whole sharing groups of one segment. */
export const banks = extendRecord(core.banks, {
  /** May have a source to ask for. */
  requesting: 0,
  /** Has a predicate transfer to send. */
  predicating: 0,
  /** Has to ask for predicates to be sent again. */
  resending: 0,
  /** Its latest execution gave a next address other than the one that the window follows. */
  astray: 0,
  /** Was astray as its latest execution began, or had a next address other than the one that its predicates stand for. */
  swerving: 0,
  /** Is a load or a store. */
  accesses: 0,
  /** Holds an operation of more than one cycle. */
  lengthy: 0,
  /** Is in such an execution. */
  slow: 0,
  /** Holds a predicted source, which it must still ask for. */
  guessing: 0,
  /** Holds a branch or jump that was fetched in static order. */
  predicated: 0,
  /** The stations that wanted a bus as this cycle's bus phase began. What that phase causes waits a cycle. */
  contending: 0,
  /** The stations whose processing element has been given away in this cycle. */
  served: 0,
  /** The bank below it in the segment. */
  next: NONE,
  firstRow: 0,
  rows: 0,
  /** The next bank in the order of priority: after a mainline segment come the paths beside it, and then the next. */
  following: NONE,
  /** The mainline bank of the same place, which keeps the account of the processing elements. */
  home: NONE,
});

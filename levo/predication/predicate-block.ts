import { declareRecord } from '../../core/arena/arena.js';
import { Ring, rings } from '../../core/arena/ring.js';
import { NO_TAG } from '../../core/station/snarf-rule.js';
import { NO_TARGET } from '../../filters/unit.js';
import { PREDICATE_SOURCES, predicates, type Station } from '../window/records.js';

/** A branch that hands control to a station. */
const predicateSources = declareRecord({ tag: 0 });

/** What every scheme does with a station's predicate state. */
export const PredicateBlock = {
  reset(station: Station, through: boolean, tag: number): void {
    predicates.through[station] = +through;
    predicates.tag[station] = tag;
    predicates.overflowed[station] = 0;
    predicates.invalidatedAt[station] = NO_TAG;
    predicates.hasSent[station] = 0;
    predicates.sentTarget[station] = NO_TARGET;
    predicates.claims[station] = 0;
    predicates.asked[station] = 0;
    Ring.clear((station + PREDICATE_SOURCES) | 0);
  },

  markSent(station: Station, through: boolean, target: number): void {
    predicates.hasSent[station] = 1;
    predicates.sentThrough[station] = +through;
    predicates.sentTarget[station] = target;
    predicates.asked[station] = 0;
  },

  isEnabled(station: Station): boolean {
    return (predicates.through[station] | PredicateBlock.sourceCount(station)) !== 0;
  },

  sourceCount(station: Station): number {
    return rings.length[(station + PREDICATE_SOURCES) | 0];
  },

  sourceAt(station: Station, place: number): number {
    return predicateSources.tag[Ring.at(station + PREDICATE_SOURCES, place)];
  },

  addSource(station: Station, tag: number): void {
    const source = Ring.push(station + PREDICATE_SOURCES);
    predicateSources.tag[source] = tag;
  },

  removeSourceAt(station: Station, place: number): void {
    Ring.removeAt(station + PREDICATE_SOURCES, place);
  },

  removeSource(station: Station, tag: number): void {
    for (let place = PredicateBlock.sourceCount(station) - 1; place >= 0; place--) {
      if (PredicateBlock.sourceAt(station, place) === tag) PredicateBlock.removeSourceAt(station, place);
    }
  },
};

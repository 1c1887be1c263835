import { declareRecord } from '../core/arena/arena.js';
import { Ring, rings } from '../core/arena/ring.js';
import { snarfRule } from '../core/station/snarf-rule.js';
import { wordBit } from '../core/station/word.js';
import { STORE_TABLE, type Unit, units } from './unit.js';

const tabledStores = declareRecord({ tag: 0, word: 0, mask: 0 });

/** The place of a store in the table, or -1. */
function find(table: Ring, tag: number, word: number): number {
  let place = rings.length[table] - 1;
  for (; place >= 0; place--) {
    const store = Ring.at(table, place);
    if (tabledStores.tag[store] === tag && tabledStores.word[store] === word) break;
  }
  return place;
}

function closerBytes(table: Ring, tag: number, word: number): number {
  let mask = 0;
  for (let place = rings.length[table] - 1; place >= 0; place--) {
    const store = Ring.at(table, place);
    if (tabledStores.word[store] === word && !snarfRule.accepts(tag, tabledStores.tag[store]))
      mask |= tabledStores.mask[store];
  }
  return mask;
}

/**
 * Which bytes each store of the segment above has out on the bus. These are a memory filter unit's per-byte time
 * tags. They are kept apart from the L0 cache, so that an eviction cannot let an older value past a closer store.
 */
export const StoreTable = {
  clear(unit: Unit): void {
    Ring.clear(unit + STORE_TABLE);
    units.storedWords[unit] = 0;
  },

  /** False if no store has had any of the word out. */
  mayHold(unit: Unit, word: number): boolean {
    return (units.storedWords[unit] & wordBit(word)) !== 0;
  },

  /** The bytes of the word that a store closer than `tag` has written. */
  shadowed(unit: Unit, tag: number, word: number): number {
    return StoreTable.mayHold(unit, word) ? closerBytes(unit + STORE_TABLE, tag, word) : 0;
  },

  record(unit: Unit, tag: number, word: number, mask: number): void {
    const table = unit + STORE_TABLE;
    const place = StoreTable.mayHold(unit, word) ? find(table, tag, word) : -1;
    const store = place < 0 ? Ring.push(table) : Ring.at(table, place);
    units.storedWords[unit] |= wordBit(word);
    tabledStores.tag[store] = tag;
    tabledStores.word[store] = word;
    tabledStores.mask[store] = mask;
  },

  remove(unit: Unit, tag: number, word: number): void {
    const place = find(unit + STORE_TABLE, tag, word);
    if (place >= 0) Ring.removeAt(unit + STORE_TABLE, place);
  },
};

import { allocate, declareRecord, endOf, type Handle, initialise, words } from './arena.js';

/** A sequence of small records that grows as it is used, so that a large capacity costs nothing until it fills. */
export type Ring = Handle;

export const rings = declareRecord({
  length: 0,
  /** Where the oldest entry is, in words from `entries`. */
  first: 0,
  /** The words of its storage less one; there are a power of two. */
  wrap: -1,
  entries: 0,
});

export const RING_WORDS = endOf(rings);
export const ENTRY_WORDS = 8;
const FIRST_ENTRIES = 4;

function grow(ring: Ring): void {
  const held = rings.wrap[ring] + 1;
  const size = Math.max(2 * held, FIRST_ENTRIES * ENTRY_WORDS);
  const entries = allocate(size);
  const old = rings.entries[ring];
  const first = rings.first[ring];
  words.all.copyWithin(entries, old + first, old + held);
  words.all.copyWithin(entries + held - first, old, old + first);
  rings.entries[ring] = entries;
  rings.first[ring] = 0;
  rings.wrap[ring] = size - 1;
}

export const Ring = {
  /** Makes an empty ring in words that have been allocated. */
  create(ring: Ring): Ring {
    initialise(rings, ring);
    return ring;
  },

  /** The oldest entry. Once popped, it stays as it is until the next push. */
  front(ring: Ring): Handle {
    return (rings.entries[ring] + rings.first[ring]) | 0;
  },

  at(ring: Ring, place: number): Handle {
    return (rings.entries[ring] + ((rings.first[ring] + place * ENTRY_WORDS) & rings.wrap[ring])) | 0;
  },

  /** Returns the new entry, whose fields are still those of an old one. */
  push(ring: Ring): Handle {
    const length = rings.length[ring];
    if (((length * ENTRY_WORDS) | 0) > rings.wrap[ring]) grow(ring);
    rings.length[ring] = length + 1;
    return Ring.at(ring, length);
  },

  pop(ring: Ring): void {
    const length = (rings.length[ring] - 1) | 0;
    rings.length[ring] = length;
    // An emptied ring starts at its beginning again, which the host has in its cache.
    rings.first[ring] = (rings.first[ring] + ENTRY_WORDS) & rings.wrap[ring] & (-length >> 31);
  },

  /** Takes out one entry, and keeps the order of the rest. */
  removeAt(ring: Ring, place: number): void {
    const length = --rings.length[ring];
    for (let at = place; at < length; at++) {
      const to = Ring.at(ring, at);
      const from = Ring.at(ring, at + 1);
      for (let word = 0; word < ENTRY_WORDS; word++) words.all[to + word] = words.all[from + word];
    }
  },

  clear(ring: Ring): void {
    rings.length[ring] = 0;
    rings.first[ring] = 0;
  },
};

import { snarfRule } from '../core/station/snarf-rule.js';
import { wordBit } from '../core/station/word.js';

/**
 * Which bytes each store of the segment above has out on the bus. These are a memory filter unit's per-byte time
 * tags. They are kept apart from the L0 cache, so that an eviction cannot let an older value past a closer store.
 */
export class StoreTable {
  private length = 0;
  private wordBits = 0;
  private readonly tags: number[] = [];
  private readonly words: number[] = [];
  private readonly masks: number[] = [];

  clear(): void {
    this.length = 0;
    this.wordBits = 0;
  }

  /** The bytes of the word that a store closer than `tag` has written. */
  shadowed(tag: number, word: number): number {
    if ((this.wordBits & wordBit(word)) === 0) return 0;
    let mask = 0;
    for (let entry = 0; entry < this.length; entry++) {
      if (this.words[entry] === word && !snarfRule.accepts(tag, this.tags[entry])) mask |= this.masks[entry];
    }
    return mask;
  }

  record(tag: number, word: number, mask: number): void {
    const entry = this.find(tag, word);
    if (entry === this.length) this.length++;
    this.wordBits |= wordBit(word);
    this.tags[entry] = tag;
    this.words[entry] = word;
    this.masks[entry] = mask;
  }

  remove(tag: number, word: number): void {
    const entry = this.find(tag, word);
    if (entry === this.length) return;
    const last = --this.length;
    this.tags[entry] = this.tags[last];
    this.words[entry] = this.words[last];
    this.masks[entry] = this.masks[last];
  }

  private find(tag: number, word: number): number {
    let entry = 0;
    while (entry < this.length && (this.tags[entry] !== tag || this.words[entry] !== word)) entry++;
    return entry;
  }
}

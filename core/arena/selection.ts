import { words } from './arena.js';

/** What was declared of one word of a record. */
export interface Word {
  readonly name: string;
  readonly initial: number;
  readonly marks: readonly string[];
}

/** Some fields of a record, to be cleared or copied together. `Layout.select` makes one. */
export class Selection<Owner extends number> {
  private readonly offsets: Int32Array;
  private readonly initial: Int32Array;

  constructor(contents: readonly Word[], includes: (word: Word) => boolean) {
    this.offsets = Int32Array.from(contents.flatMap((word, offset) => (includes(word) ? offset : [])));
    this.initial = this.offsets.map((offset) => contents[offset].initial);
  }

  reset(owner: Owner): void {
    const { offsets, initial } = this;
    const { all } = words;
    for (let at = 0; at < offsets.length; at++) all[owner + offsets[at]] = initial[at];
  }

  copy(owner: Owner, from: Owner): void {
    const { offsets } = this;
    const { all } = words;
    for (let at = 0; at < offsets.length; at++) all[owner + offsets[at]] = all[from + offsets[at]];
  }

  /** For fields that are masks. */
  clearBits(owner: Owner, bits: number): void {
    const { offsets } = this;
    const { all } = words;
    for (let at = 0; at < offsets.length; at++) all[owner + offsets[at]] &= ~bits;
  }

  /** For fields that are masks: sets those of the bits that another record has set. */
  addBits(owner: Owner, from: Owner, bits: number): void {
    const { offsets } = this;
    const { all } = words;
    for (let at = 0; at < offsets.length; at++) all[owner + offsets[at]] |= all[from + offsets[at]] & bits;
  }
}

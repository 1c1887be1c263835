import { differingBytes, highBits, lowBits } from '../core/station/word.js';

const FIELDS = 4;
enum Field {
  Word,
  Valid,
  Low,
  High,
}

/** A direct-mapped cache of words with a valid bit a byte: memory as it looks at one point of the window. */
export class L0Cache {
  /** The bytes that `read` found. */
  low = 0;
  high = 0;
  private readonly lines: Int32Array;
  private readonly indexMask: number;

  /** With no words it never holds anything. */
  constructor(
    words: number,
    private readonly counts: { l0Evictions: number },
  ) {
    this.lines = new Int32Array(words * FIELDS);
    this.indexMask = words - 1;
  }

  clear(): void {
    this.lines.fill(0);
  }

  copyFrom(other: L0Cache): void {
    this.lines.set(other.lines);
  }

  /** Returns which of the bytes it holds. */
  read(word: number, mask: number): number {
    if (this.indexMask < 0) return 0;
    const { lines } = this;
    const at = this.lineOf(word);
    if (lines[at + Field.Word] !== word) return 0;
    this.low = lines[at + Field.Low];
    this.high = lines[at + Field.High];
    return lines[at + Field.Valid] & mask;
  }

  /** Returns which of the bytes were news. */
  write(word: number, mask: number, low: number, high: number): number {
    if (this.indexMask < 0) return mask;
    const { lines } = this;
    const at = this.lineOf(word);
    if (lines[at + Field.Word] !== word) {
      if (lines[at + Field.Valid] !== 0) this.counts.l0Evictions++;
      lines[at + Field.Word] = word;
      lines[at + Field.Valid] = mask;
      lines[at + Field.Low] = low;
      lines[at + Field.High] = high;
      return mask;
    }
    const lowChange = lines[at + Field.Low] ^ low;
    const highChange = lines[at + Field.High] ^ high;
    const news = mask & (~lines[at + Field.Valid] | differingBytes(lowChange, highChange));
    lines[at + Field.Valid] |= mask;
    lines[at + Field.Low] ^= lowChange & lowBits(mask);
    lines[at + Field.High] ^= highChange & highBits(mask);
    return news;
  }

  invalidate(word: number, mask: number): void {
    if (this.read(word, mask) !== 0) this.lines[this.lineOf(word) + Field.Valid] &= ~mask;
  }

  private lineOf(word: number): number {
    return ((word >>> 3) & this.indexMask) * FIELDS;
  }
}

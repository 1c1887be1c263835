import { declareRecord, endOf, type Handle, words } from '../core/arena/arena.js';
import { ifAny } from '../core/bits.js';
import { differingBytes, highBits, lowBits } from '../core/station/word.js';
import { L0_LINES, type Unit } from './unit.js';

export const lines = declareRecord({ word: 0, valid: 0, low: 0, high: 0 });
const LINE_WORDS = endOf(lines);

/** A direct-mapped cache of words with a valid bit a byte: memory as it looks at one point of the window. */
export class L0Cache {
  /** The words of the arena that it takes in each unit. */
  readonly size: number;
  private readonly indexMask: number;
  /** The bytes that a line can hold: none, in the one line of a cache of no words. */
  private readonly kept: number;

  constructor(
    capacity: number,
    private readonly counts: { l0Evictions: number },
  ) {
    this.size = Math.max(capacity, 1) * LINE_WORDS;
    this.indexMask = Math.max(capacity, 1) - 1;
    this.kept = capacity === 0 ? 0 : -1;
  }

  clear(unit: Unit): void {
    words.all.fill(0, unit + L0_LINES, unit + L0_LINES + this.size);
  }

  lineOf(unit: Unit, word: number): Handle {
    return (unit + L0_LINES + ((word >> 3) & this.indexMask) * LINE_WORDS) | 0;
  }

  /** Which of the bytes the line holds. */
  held(line: Handle, word: number, mask: number): number {
    return lines.valid[line] & mask & ~ifAny(lines.word[line] ^ word);
  }

  /** Returns which of the bytes were news. */
  write(line: Handle, word: number, mask: number, low: number, high: number): number {
    const valid = lines.valid[line];
    if (lines.word[line] !== word) {
      this.counts.l0Evictions += +(valid !== 0);
      lines.word[line] = word;
      lines.valid[line] = mask & this.kept;
      lines.low[line] = low;
      lines.high[line] = high;
      return mask;
    }
    const lowChange = lines.low[line] ^ low;
    const highChange = lines.high[line] ^ high;
    lines.valid[line] = (valid | mask) & this.kept;
    lines.low[line] ^= lowChange & lowBits(mask);
    lines.high[line] ^= highChange & highBits(mask);
    return mask & (~valid | differingBytes(lowChange, highChange));
  }

  invalidate(line: Handle, word: number, mask: number): void {
    lines.valid[line] &= ~this.held(line, word, mask);
  }
}

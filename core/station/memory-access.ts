import { LoadOperand } from './load-operand.js';
import { StoreOperand } from './store-operand.js';
import { bytesAt, WHOLE_WORD, WORD_BYTES, wordBit } from './word.js';

/** The memory operands of a station. The second of each pair serves an access that crosses a word boundary. */
export class MemoryAccess {
  readonly load1 = new LoadOperand();
  readonly load2 = new LoadOperand();
  readonly store1 = new StoreOperand();
  readonly store2 = new StoreOperand();
  /** The load has had a result from its present address. */
  delivered = false;

  /** Returns the `wordBit`s of the words that it reads. */
  aimLoad(address: number, bytes: number): number {
    const word = address & -WORD_BYTES;
    const mask = ((1 << bytes) - 1) << (address & 7);
    this.delivered = false;
    this.load1.aim(word, mask & WHOLE_WORD);
    if (mask <= WHOLE_WORD && this.load2.mask === 0) return wordBit(word);
    this.load2.aim((word + WORD_BYTES) | 0, mask >> WORD_BYTES);
    return wordBit(word) | wordBit(this.load2.word);
  }

  /** Four of the bytes that the load holds, from byte `offset` of its first word. */
  loaded(offset: number): number {
    const { load1, load2 } = this;
    return bytesAt(offset, load1.low, load1.high, load2.low, load2.high);
  }

  /** Forgets what an earlier store in this station had out on the bus. */
  clearStore(): void {
    this.store1.markWithdrawn();
    this.store2.markWithdrawn();
  }

  aimStore(address: number, bytes: number, low: number, high: number): void {
    const word = address & -WORD_BYTES;
    const offset = address & 7;
    const mask = ((1 << bytes) - 1) << offset;
    this.store1.aim(
      word,
      mask & WHOLE_WORD,
      bytesAt(8 - offset, 0, 0, low, high),
      bytesAt(12 - offset, 0, 0, low, high),
    );
    if (mask > WHOLE_WORD) {
      const next = (word + WORD_BYTES) | 0;
      this.store2.aim(
        next,
        mask >> WORD_BYTES,
        bytesAt(8 - offset, low, high, 0, 0),
        bytesAt(12 - offset, low, high, 0, 0),
      );
    } else {
      this.store2.mask = 0;
    }
  }
}

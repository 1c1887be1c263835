import { highBits, lowBits } from './word.js';

/** The bytes of one word that a store writes, and what it last told the bus about them. */
export class StoreOperand {
  word = 0;
  /** None if this operand is unused. */
  mask = 0;
  low = 0;
  high = 0;
  sentWord = 0;
  /** None if nothing of it is out on the bus. */
  sentMask = 0;
  /** The bytes must be broadcast: they changed, or a younger load asked for them. */
  due = false;

  aim(word: number, mask: number, low: number, high: number): void {
    const maskedLow = low & lowBits(mask);
    const maskedHigh = high & highBits(mask);
    if (maskedLow !== this.low || maskedHigh !== this.high) this.due = true;
    this.word = word;
    this.mask = mask;
    this.low = maskedLow;
    this.high = maskedHigh;
  }

  /** What is out on the bus is not where the store now writes. */
  hasMoved(): boolean {
    return this.sentMask !== 0 && (this.sentWord !== this.word || this.sentMask !== this.mask);
  }

  needsBroadcast(): boolean {
    return this.mask !== 0 && (this.due || this.sentMask === 0);
  }

  markSent(): void {
    this.sentWord = this.word;
    this.sentMask = this.mask;
    this.due = false;
  }

  markWithdrawn(): void {
    this.sentMask = 0;
  }

  /** Answers a younger load's request with whichever of the bytes it has out, and returns those. */
  answer(word: number, mask: number): number {
    const held = this.sentWord === word ? this.sentMask & mask : 0;
    if (held !== 0) this.due = true;
    return held;
  }
}

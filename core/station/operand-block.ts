import { NO_REGISTER } from '../isa/instruction.js';
import { FILTER_TAG, GUESS_TAG, NO_TAG, Snarf, snarfRule } from './snarf-rule.js';
import type { StationBank } from './station-bank.js';

/**
 * A register operand: a source, or the destination's previous value. Neighbouring stations that are sure to hear the
 * same transfers would hold the same in their blocks, so one object may stand for all of theirs.
 */
export class OperandBlock {
  register = NO_REGISTER;
  tag = NO_TAG;
  /** It has a value. It may have a tag before that, if it waits for a known writer. */
  filled = false;
  low = 0;
  high = 0;
  /** Its request has been on the backwarding bus. */
  requested = false;
  /** The stations of the bank whose first, second and third source it is. */
  first = 0;
  second = 0;
  third = 0;
  /** The station whose previous value it is. */
  overwriter = 0;
  /** The next block of the bank that names the same register. */
  younger: OperandBlock | null = null;

  constructor(readonly bank: StationBank) {}

  /** Starts empty, and as nobody's. */
  load(register: number): void {
    this.register = register;
    this.tag = NO_TAG;
    this.filled = false;
    this.requested = false;
    this.first = 0;
    this.second = 0;
    this.third = 0;
    this.overwriter = 0;
    this.younger = null;
  }

  /** Offers the block a transfer that an older station, or the filter unit, sent to its register. */
  snarf(tag: number, low: number, high: number): Snarf {
    const { bank, filled, tag: heldTag } = this;
    if (!snarfRule.accepts(tag, heldTag)) return Snarf.Ignored;
    const changed = low !== this.low || high !== this.high || !filled;
    this.tag = snarfRule.tagAfter(tag, heldTag, changed);
    if (!changed) return Snarf.Equal;
    this.low = low;
    this.high = high;
    this.filled = true;
    bank.operandChanged(this);
    return Snarf.Changed;
  }

  guess(low: number, high: number): void {
    this.snarf(GUESS_TAG, low, high);
  }

  needsRequest(): boolean {
    return this.tag < FILTER_TAG && !this.requested;
  }

  copyFrom(other: OperandBlock): void {
    this.tag = other.tag;
    this.filled = other.filled;
    this.low = other.low;
    this.high = other.high;
    this.requested = other.requested;
  }
}

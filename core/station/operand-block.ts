import { NO_REGISTER } from '../isa/instruction.js';
import type { IssueStation } from './issue-station.js';
import { FILTER_TAG, GUESS_TAG, NO_TAG, Snarf, snarfRule } from './snarf-rule.js';

/** One register operand of a station: a source, or the destination's previous value. */
export class OperandBlock {
  register = NO_REGISTER;
  tag = NO_TAG;
  low = 0;
  high = 0;
  /** Its request has been on the backwarding bus. */
  requested = false;
  /** It began to listen after its writer may have broadcast, so it must ask even if it has snarfed a value. */
  late = false;
  /** The next older block on the segment that names the same register. */
  older: OperandBlock | null = null;

  constructor(
    readonly station: IssueStation,
    readonly isSource: boolean,
  ) {}

  load(register: number, late: boolean): void {
    this.register = register;
    this.tag = NO_TAG;
    this.low = 0;
    this.high = 0;
    this.requested = register === NO_REGISTER;
    this.late = late;
  }

  /** Offers the block a transfer that an older station, or the filter unit, sent to its register. */
  snarf(tag: number, low: number, high: number): Snarf {
    const heldTag = this.tag;
    if (!snarfRule.accepts(tag, heldTag)) return Snarf.Ignored;
    const changed = heldTag === NO_TAG || low !== this.low || high !== this.high;
    this.tag = snarfRule.tagAfter(tag, heldTag, changed);
    if (!changed) return Snarf.Equal;
    this.low = low;
    this.high = high;
    this.station.operandChanged(this, heldTag === NO_TAG);
    return Snarf.Changed;
  }

  guess(low: number, high: number): void {
    this.snarf(GUESS_TAG, low, high);
  }

  needsRequest(): boolean {
    return !this.requested && (this.tag < FILTER_TAG || this.late);
  }

  copyFrom(other: OperandBlock): void {
    this.tag = other.tag;
    this.low = other.low;
    this.high = other.high;
    this.requested = other.requested;
    this.late = other.late;
  }
}

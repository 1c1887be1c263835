import { NO_REGISTER } from '../core/isa/instruction.js';
import { OperandBlock } from '../core/station/operand-block.js';
import { NO_TAG } from '../core/station/snarf-rule.js';

/** Later than any station's tag. */
const NOBODY = 2 ** 31 - 1;

/** A source operand. Stations are loaded at different times and miss different transfers, so each has its own. */
export class SourceBlock extends OperandBlock {
  /** The tag of whoever took up its request. */
  answerer = NOBODY;

  /** Starts empty. A source that the instruction lacks reads as zero. */
  listen(register: number): void {
    this.register = register;
    this.tag = NO_TAG;
    this.filled = register === NO_REGISTER;
    this.low = 0;
    this.high = 0;
    this.answerer = NOBODY;
  }

  /** It has heard the one that took up its request, or a nearer writer. */
  isAnswered(): boolean {
    return this.tag >= this.answerer;
  }
}

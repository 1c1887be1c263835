import { inherit, type Lessons } from '../../core/predict/lessons.js';
import type { LevoConfig } from '../parameters.js';
import type { Guess, ValuePredictor } from './value-predictor.js';

/** The words of an entry lie together, in one line of the host's cache. That is worth up to 3% on `levo-tuned`. */
const FIELDS = ['pcs', 'lows', 'highs', 'strides', 'confidences'] as const;
const ENTRY_WORDS = 8;

/**
 * Guesses at dispatch that a source operand has the value it had when the instruction last committed. Each table has a
 * word for every entry, and an entry stands for one source operand of one instruction.
 */
export class LastValuePredictor implements ValuePredictor {
  private readonly pcs: Int32Array;
  private readonly lows: Int32Array;
  private readonly highs: Int32Array;
  private readonly strides: Int32Array;
  /** Times in a row that it would have been right, up to the number that it takes to guess. */
  private readonly confidences: Int32Array;
  /** Instances in the window. */
  private readonly inFlight: Int32Array;
  private readonly sure: number;

  constructor(config: LevoConfig, lessons?: Lessons) {
    const entries = config['levo.valueEntries'];
    const words = inherit(lessons, 'values', () => new Int32Array(entries * ENTRY_WORDS));
    const table = (name: (typeof FIELDS)[number]): Int32Array => words.subarray(FIELDS.indexOf(name));
    this.pcs = table('pcs');
    this.lows = table('lows');
    this.highs = table('highs');
    this.strides = table('strides');
    this.confidences = table('confidences');
    this.inFlight = new Int32Array(entries);
    this.sure = config['levo.valueConfidence'];
  }

  predict(pc: number, operand: number, guess: Guess): boolean {
    const entry = this.entryOf(pc, operand);
    const steps = ++this.inFlight[entry];
    const at = entry * ENTRY_WORDS;
    if (this.pcs[at] !== pc || this.confidences[at] < this.sure) return false;
    guess.low = (this.lows[at] + Math.imul(this.strides[at], steps)) | 0;
    guess.high = this.highs[at];
    return true;
  }

  leave(pc: number, operand: number): void {
    this.inFlight[this.entryOf(pc, operand)]--;
  }

  train(pc: number, operand: number, low: number, high: number): void {
    const { pcs, lows, highs, strides, confidences } = this;
    const at = this.entryOf(pc, operand) * ENTRY_WORDS;
    const right = pcs[at] === pc && ((lows[at] + strides[at]) | 0) === low && highs[at] === high;
    confidences[at] = right ? Math.min(this.sure, confidences[at] + 1) : 0;
    strides[at] = this.strideBetween(lows[at], low);
    pcs[at] = pc;
    lows[at] = low;
    highs[at] = high;
  }

  /** The step from one value to the next, as far as this predictor believes in steps. */
  protected strideBetween(_last: number, _low: number): number {
    return 0;
  }

  private entryOf(pc: number, operand: number): number {
    return ((pc & ~1) | operand) & (this.inFlight.length - 1);
  }
}

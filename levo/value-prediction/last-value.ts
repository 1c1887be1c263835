import { NO_REGISTER } from '../../core/isa/instruction.js';
import type { OperandBlock } from '../../core/station/operand-block.js';
import type { LevoCounts } from '../counters.js';
import type { LevoConfig } from '../parameters.js';
import type { LevoStation } from '../window/station.js';

/** What the predictor knows of one source operand of one instruction. */
export class ValueHistory {
  pc = 0;
  low = 0;
  high = 0;
  stride = 0;
  /** Times in a row that it would have been right, up to the number that it takes to guess. */
  confidence = 0;
  /** Instances in the window. */
  inFlight = 0;
}

/** Guesses at dispatch that a source operand has the value it had when the instruction last committed. */
export class LastValuePredictor {
  private readonly table: (ValueHistory | undefined)[];
  private readonly sure: number;
  /** Two for each place in the stream, kept to be scored at commit. */
  private readonly guesses: { made: boolean; low: number; high: number }[];

  constructor(
    config: LevoConfig,
    slots: number,
    private readonly counts: LevoCounts,
  ) {
    this.table = new Array(config['levo.valueEntries']).fill(undefined);
    this.sure = config['levo.valueConfidence'];
    this.guesses = Array.from({ length: 2 * slots }, () => ({ made: false, low: 0, high: 0 }));
  }

  guess(station: LevoStation): void {
    this.guessOperand(station, station.source1, 0);
    this.guessOperand(station, station.source2, 1);
  }

  /** The station leaves the window, and teaches the predictor if it committed. */
  leave(station: LevoStation, committed: boolean): void {
    this.leaveOperand(station, station.source1, 0, committed);
    this.leaveOperand(station, station.source2, 1, committed);
  }

  /** The step from one value to the next, as far as this predictor believes in steps. */
  protected strideTo(_history: ValueHistory, _low: number): number {
    return 0;
  }

  private historyOf(pc: number, operand: number): ValueHistory {
    const at = ((pc & ~1) | operand) & (this.table.length - 1);
    this.table[at] ??= new ValueHistory();
    return this.table[at];
  }

  private guessOperand(station: LevoStation, block: OperandBlock, operand: number): void {
    const guess = this.guesses[2 * station.entry.slot + operand];
    guess.made = false;
    if (block.register === NO_REGISTER || !station.entry.onPath) return;
    const history = this.historyOf(station.pc, operand);
    history.inFlight++;
    if (history.pc !== station.pc || history.confidence < this.sure) return;
    guess.made = true;
    guess.low = (history.low + Math.imul(history.stride, history.inFlight)) | 0;
    guess.high = history.high;
    station.guess(operand, guess.low, guess.high);
  }

  private leaveOperand(station: LevoStation, block: OperandBlock, operand: number, committed: boolean): void {
    if (block.register === NO_REGISTER) return;
    const history = this.historyOf(station.pc, operand);
    if (station.entry.onPath) history.inFlight--;
    if (!committed) return;
    const guess = this.guesses[2 * station.entry.slot + operand];
    if (guess.made) this.counts.valueGuesses++;
    if (guess.made && guess.low === block.low && guess.high === block.high) this.counts.valueHits++;
    const right =
      history.pc === station.pc && ((history.low + history.stride) | 0) === block.low && history.high === block.high;
    history.confidence = right ? Math.min(this.sure, history.confidence + 1) : 0;
    history.stride = this.strideTo(history, block.low);
    history.pc = station.pc;
    history.low = block.low;
    history.high = block.high;
  }
}

import { NO_REGISTER } from '../../core/isa/instruction.js';
import type { LevoCounts } from '../counters.js';
import { entries } from '../fetch/stream.js';
import type { LevoConfig } from '../parameters.js';
import { Chains } from '../window/chains.js';
import { type Block, blocks, type Station, stations } from '../window/records.js';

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

  guess(station: Station): void {
    this.guessOperand(station, stations.source1[station], 0);
    this.guessOperand(station, stations.source2[station], 1);
  }

  /** The station leaves the window, and teaches the predictor if it committed. */
  leave(station: Station, committed: boolean): void {
    this.leaveOperand(station, stations.source1[station], 0, committed);
    this.leaveOperand(station, stations.source2[station], 1, committed);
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

  private guessOperand(station: Station, block: Block, operand: number): void {
    const guess = this.guesses[2 * stations.slot[station] + operand];
    guess.made = false;
    if (blocks.register[block] === NO_REGISTER || entries.onPath[stations.entry[station]] === 0) return;
    const pc = stations.pc[station];
    const history = this.historyOf(pc, operand);
    history.inFlight++;
    if (history.pc !== pc || history.confidence < this.sure) return;
    guess.made = true;
    guess.low = (history.low + Math.imul(history.stride, history.inFlight)) | 0;
    guess.high = history.high;
    Chains.guess(station, operand, guess.low, guess.high);
  }

  private leaveOperand(station: Station, block: Block, operand: number, committed: boolean): void {
    if (blocks.register[block] === NO_REGISTER) return;
    const pc = stations.pc[station];
    const history = this.historyOf(pc, operand);
    if (entries.onPath[stations.entry[station]] !== 0) history.inFlight--;
    if (!committed) return;
    const low = blocks.low[block];
    const high = blocks.high[block];
    const guess = this.guesses[2 * stations.slot[station] + operand];
    if (guess.made) this.counts.valueGuesses++;
    if (guess.made && guess.low === low && guess.high === high) this.counts.valueHits++;
    const right = history.pc === pc && ((history.low + history.stride) | 0) === low && history.high === high;
    history.confidence = right ? Math.min(this.sure, history.confidence + 1) : 0;
    history.stride = this.strideTo(history, low);
    history.pc = pc;
    history.low = low;
    history.high = high;
  }
}

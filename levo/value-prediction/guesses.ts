import type { Handle } from '../../core/arena/handle.js';
import { Layout } from '../../core/arena/layout.js';
import { NO_REGISTER } from '../../core/isa/instruction.js';
import type { LevoCounts } from '../counters.js';
import { entries } from '../fetch/stream.js';
import { Chains } from '../window/chains.js';
import { type Block, blocks, type Station, stations } from '../window/records.js';
import type { Guess, ValuePredictor } from './value-predictor.js';

type GuessRecord = Handle<'guess'>;

const guessLayout = new Layout<GuessRecord>();
/** What the predictor said of one source operand. */
const guesses = guessLayout.fields({ made: 0, low: 0, high: 0 });
const guessAt = guessLayout.indexer();

/** Joins a value predictor to the stations: gives them its guesses at dispatch, and scores and trains it at commit. */
export class Guesses {
  /** Two for each place in the stream. */
  private readonly first: GuessRecord;
  private readonly latest: Guess = { low: 0, high: 0 };

  constructor(
    readonly predictor: ValuePredictor,
    slots: number,
    private readonly counts: LevoCounts,
  ) {
    this.first = guessLayout.create(2 * slots);
  }

  guess(station: Station): void {
    this.guessOperand(station, stations.source1[station], 0);
    this.guessOperand(station, stations.source2[station], 1);
  }

  /** The station joins the mainline from a path that fetched it. It has its operands, but counts as in flight. */
  admit(station: Station): void {
    this.predict(station, stations.source1[station], 0);
    this.predict(station, stations.source2[station], 1);
  }

  /** The station leaves the window, and teaches the predictor if it committed. */
  leave(station: Station, committed: boolean): void {
    this.leaveOperand(station, stations.source1[station], 0, committed);
    this.leaveOperand(station, stations.source2[station], 1, committed);
  }

  private guessOperand(station: Station, block: Block, operand: number): void {
    if (!this.predict(station, block, operand)) return;
    const { low, high } = this.latest;
    const guess = this.recordOf(station, operand);
    guesses.made[guess] = 1;
    guesses.low[guess] = low;
    guesses.high[guess] = high;
    Chains.guess(station, operand, low, high);
  }

  /** Returns whether `latest` now holds a guess. Only what fetch expected to be enabled is guessed at. */
  private predict(station: Station, block: Block, operand: number): boolean {
    guesses.made[this.recordOf(station, operand)] = 0;
    return (
      blocks.register[block] !== NO_REGISTER &&
      entries.onPath[stations.entry[station]] !== 0 &&
      this.predictor.predict(stations.pc[station], operand, this.latest)
    );
  }

  private recordOf(station: Station, operand: number): GuessRecord {
    return guessAt(this.first, 2 * stations.slot[station] + operand);
  }

  private leaveOperand(station: Station, block: Block, operand: number, committed: boolean): void {
    if (blocks.register[block] === NO_REGISTER) return;
    const pc = stations.pc[station];
    if (entries.onPath[stations.entry[station]] !== 0) this.predictor.leave(pc, operand);
    if (!committed) return;
    const low = blocks.low[block];
    const high = blocks.high[block];
    const guess = this.recordOf(station, operand);
    if (guesses.made[guess] !== 0) {
      this.counts.valueGuesses++;
      if (guesses.low[guess] === low && guesses.high[guess] === high) this.counts.valueHits++;
    }
    this.predictor.train(pc, operand, low, high);
  }
}

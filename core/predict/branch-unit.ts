import { type Counters, type Counts, declareCounters } from '../counters.js';
import { type Instruction, Kind, Link } from '../isa/instruction.js';
import type { Branch, DirectionPredictor } from './direction-predictor.js';
import type { PredictorConfig } from './parameters.js';
import { PathHistory } from './path-history.js';
import { TagePredictor } from './tage.js';
import { TargetTable } from './target-table.js';
import { TournamentPredictor } from './tournament.js';
import { TwoLevelPredictor } from './two-level.js';

export { predictorParameters, validatePredictor } from './parameters.js';

const CONFIDENCE_ENTRIES = 4096;

export const predictorCounters = declareCounters('predictor', {
  targetMisses: 'Committed taken branches and jumps that the target buffer did not know',
  doubtful: 'Committed branches that were predicted without confidence',
  doubtfulWrong: 'Those that were predicted wrongly',
});

class Prediction implements Branch {
  pc = 0;
  target = 0;
  history = 0;
  olderHistory = 0;
  localHistory = 0;
  taken = false;
  confident = true;
  targetKnown = true;
}

function chooseDirectionPredictor(config: PredictorConfig): DirectionPredictor {
  const entries = config['predictor.entries'];
  const kind = config['predictor.kind'];
  if (kind === 'tage') return new TagePredictor(entries);
  if (kind === 'tournament') return new TournamentPredictor(entries, config['predictor.histories']);
  return new TwoLevelPredictor(entries, kind === 'bimodal' ? 0 : config['predictor.historyBits'], kind === 'local');
}

/**
 * Predicts control instructions for every machine. A `slot` holds a prediction until its instruction commits. After a
 * redirect, the machine rewinds to the committed history and advances over the control instructions that survive.
 */
export class BranchUnit {
  private readonly counts: Counts<typeof predictorCounters>;
  private readonly predictions: Prediction[];
  private readonly directions: DirectionPredictor;
  private readonly committed: PathHistory;
  private readonly fetched: PathHistory;
  private readonly targets: TargetTable;
  private readonly indirectTargets: TargetTable;
  /** Resetting counters of right predictions in a row (Jacobsen, Rotenberg and Smith 1996). */
  private readonly streaks = new Uint8Array(CONFIDENCE_ENTRIES);
  private readonly sureStreak: number;

  constructor(config: PredictorConfig, counters: Counters, slots: number, directions?: DirectionPredictor) {
    const histories = config['predictor.histories'];
    const depth = config['predictor.returnStack'];
    this.counts = counters.of(predictorCounters);
    this.predictions = Array.from({ length: slots }, () => new Prediction());
    this.directions = directions ?? chooseDirectionPredictor(config);
    this.committed = new PathHistory(histories, depth, null);
    this.fetched = new PathHistory(histories, depth, this.committed);
    this.targets = new TargetTable(config['predictor.targetEntries']);
    this.indirectTargets = new TargetTable(config['predictor.indirectEntries']);
    this.sureStreak = config['predictor.confidence'];
  }

  /** Returns the address that a control instruction is expected to hand control to. It changes no history. */
  predict(slot: number, instruction: Instruction): number {
    const { fetched } = this;
    const { pc, kind } = instruction;
    const prediction = this.predictions[slot];
    const buffered = this.targets.read(pc, 0);
    prediction.pc = pc;
    prediction.history = fetched.global;
    prediction.confident = true;
    prediction.targetKnown = buffered !== 0;
    if (kind === Kind.Jump) return instruction.target;
    if (kind === Kind.IndirectJump) {
      if (instruction.link === Link.Return) return fetched.returnAddress();
      return this.indirectTargets.read(pc, fetched.global) || buffered || instruction.fallThrough;
    }
    prediction.target = instruction.target;
    prediction.olderHistory = fetched.olderGlobal;
    prediction.localHistory = fetched.localOf(pc);
    prediction.taken = this.directions.predict(prediction);
    prediction.confident = this.streaks[streakOf(prediction)] >= this.sureStreak;
    return prediction.taken ? instruction.target : instruction.fallThrough;
  }

  confident(slot: number): boolean {
    return this.predictions[slot].confident;
  }

  /** Otherwise fetch learns that control leaves the line only when the instruction is decoded. */
  targetKnown(slot: number): boolean {
    return this.predictions[slot].targetKnown;
  }

  /** Fetch goes past a control instruction. */
  advance(instruction: Instruction, nextPc: number): void {
    this.fetched.advance(instruction, nextPc);
  }

  rewindToCommitted(): void {
    this.fetched.rewind();
  }

  /** A control instruction commits. */
  train(slot: number, instruction: Instruction, nextPc: number): void {
    const { counts, streaks } = this;
    const prediction = this.predictions[slot];
    const taken = nextPc !== instruction.fallThrough;
    this.committed.advance(instruction, nextPc);
    if (taken) {
      this.targets.write(instruction.pc, 0, nextPc);
      if (!prediction.targetKnown) counts.targetMisses++;
    }
    if (instruction.kind === Kind.Branch) {
      const right = prediction.taken === taken;
      const streak = streakOf(prediction);
      this.directions.update(prediction, taken);
      streaks[streak] = right ? Math.min(streaks[streak] + 1, this.sureStreak) : 0;
      if (!prediction.confident) counts.doubtful++;
      if (!prediction.confident && !right) counts.doubtfulWrong++;
    } else if (instruction.kind === Kind.IndirectJump && instruction.link !== Link.Return) {
      this.indirectTargets.write(instruction.pc, prediction.history, nextPc);
    }
  }
}

function streakOf({ pc, history }: Branch): number {
  return ((pc >> 1) ^ ((history & 0xf) << 8)) & (CONFIDENCE_ENTRIES - 1);
}

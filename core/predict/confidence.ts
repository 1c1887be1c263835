import type { Branch } from './direction-predictor.js';
import type { PredictorConfig } from './parameters.js';

/** Counts right predictions in a row, by address, history and prediction (Jacobsen, Rotenberg and Smith 1996). */
export class ConfidenceEstimator {
  private readonly streaks: Uint8Array;
  private readonly mask: number;
  private readonly historyMask: number;
  private readonly historyShift: number;
  private readonly threshold: number;

  constructor(config: PredictorConfig) {
    const entries = config['predictor.confidenceEntries'];
    const indexBits = Math.log2(entries) | 0;
    const bits = Math.min(config['predictor.confidenceHistory'], indexBits);
    this.streaks = new Uint8Array(entries);
    this.mask = entries - 1;
    this.historyMask = (1 << bits) - 1;
    this.historyShift = indexBits - bits;
    this.threshold = config['predictor.confidence'];
  }

  /** The counter for a branch that is predicted to go this way. */
  indexOf({ pc, history }: Branch, taken: boolean): number {
    const recent = ((history << 1) | (taken ? 1 : 0)) & this.historyMask;
    return ((pc >> 1) ^ (recent << this.historyShift)) & this.mask;
  }

  isConfident(index: number): boolean {
    return this.streaks[index] >= this.threshold;
  }

  update(index: number, right: boolean): void {
    if (!right) this.streaks[index] = 0;
    else if (this.streaks[index] < this.threshold) this.streaks[index]++;
  }
}

import { CounterTable } from './counter-table.js';
import type { Branch, DirectionPredictor } from './direction-predictor.js';

/**
 * One table of counters, indexed by the address exclusive-ored with some bits of history: none for a bimodal
 * predictor, global ones for gshare, and the branch's own for the local predictor of Morano (2007, Table 10.2).
 */
export class TwoLevelPredictor implements DirectionPredictor {
  private readonly table: CounterTable;
  private readonly shift: number;
  private readonly historyMask: number;

  constructor(
    entries: number,
    historyBits: number,
    private readonly local: boolean,
  ) {
    const indexBits = Math.log2(entries) | 0;
    const bits = Math.min(historyBits, indexBits);
    this.table = new CounterTable(entries);
    this.shift = indexBits - bits;
    this.historyMask = (1 << bits) - 1;
  }

  predict(branch: Branch): boolean {
    return this.table.isSet(this.index(branch));
  }

  update(branch: Branch, taken: boolean): void {
    this.table.nudge(this.index(branch), taken);
  }

  private index({ pc, history, localHistory }: Branch): number {
    return (pc >> 1) ^ (((this.local ? localHistory : history) & this.historyMask) << this.shift);
  }
}

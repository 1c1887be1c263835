import { CounterTable } from './counter-table.js';
import type { Branch, DirectionPredictor } from './direction-predictor.js';

/** As on the Alpha 21264: counters by local history, counters by global history, and a global choice between them. */
export class TournamentPredictor implements DirectionPredictor {
  private readonly local: CounterTable;
  private readonly global: CounterTable;
  private readonly choice: CounterTable;

  constructor(entries: number, localEntries: number) {
    this.local = new CounterTable(localEntries);
    this.global = new CounterTable(entries);
    this.choice = new CounterTable(entries);
  }

  predict({ history, localHistory }: Branch): boolean {
    return this.choice.isSet(history) ? this.global.isSet(history) : this.local.isSet(localHistory);
  }

  update({ history, localHistory }: Branch, taken: boolean): void {
    const globalSaid = this.global.isSet(history);
    if (globalSaid !== this.local.isSet(localHistory)) this.choice.nudge(history, globalSaid === taken);
    this.global.nudge(history, taken);
    this.local.nudge(localHistory, taken);
  }

  /** The global counters are indexed by history alone, so a jump that is in the history trains one too. */
  updateForJump(history: number): void {
    this.global.nudge(history, true);
  }
}

import { LastValuePredictor, type ValueHistory } from './last-value.js';

/** Also follows an operand that grows by a constant, one step for each instance already in the window. */
export class StridePredictor extends LastValuePredictor {
  protected override strideTo(history: ValueHistory, low: number): number {
    return (low - history.low) | 0;
  }
}

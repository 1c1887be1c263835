/** A conditional branch as fetch met it. In a history, the latest outcome is the lowest bit and 1 means taken. */
export interface Branch {
  readonly pc: number;
  readonly target: number;
  /** The last 32 outcomes of all branches on the predicted path, and the 32 before those. */
  readonly history: number;
  readonly olderHistory: number;
  /** The last 32 outcomes of this branch, and of any that share its history register. */
  readonly localHistory: number;
}

/** Says which way branches go. The branch unit keeps the histories, and repairs them after a misprediction. */
export interface DirectionPredictor {
  predict(branch: Branch): boolean;
  /** Called in program order as branches commit, with what `predict` was given. */
  update(branch: Branch, taken: boolean): void;
}

/** The kinds of traffic on a segment. Each has its own buses, unless operand types share them. */
export enum Lane {
  ForwardRegister,
  ForwardMemory,
  ForwardPredicate,
  BackwardRegister,
  BackwardMemory,
  BackwardPredicate,
}

export const LANES = Lane.BackwardPredicate + 1;

export function isForward(lane: Lane): boolean {
  return lane < Lane.BackwardRegister;
}

export interface BusCounts {
  /** Parallel buses in each direction, for registers and again for memory. */
  readonly buses: number;
  readonly predicateBuses: number;
  /** All operand types go by the register buses. */
  readonly shared: boolean;
}

/** The lane whose buses carry this one. */
export function carrierOf(lane: Lane, shared: boolean): Lane {
  if (shared === false) return lane;
  return isForward(lane) ? Lane.ForwardRegister : Lane.BackwardRegister;
}

export function busesOf(counts: BusCounts, lane: Lane): number {
  return lane === Lane.ForwardPredicate || lane === Lane.BackwardPredicate ? counts.predicateBuses : counts.buses;
}

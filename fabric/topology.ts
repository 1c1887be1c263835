/** The kinds of traffic on a segment. Each has its own buses, unless operand types share them. */
export enum Lane {
  ForwardRegister,
  ForwardMemory,
  ForwardPredicate,
  BackwardRegister,
  BackwardMemory,
  BackwardPredicate,
}

export const LANES = 6;

export interface BusCounts {
  /** Parallel buses in each direction, for registers and again for memory. */
  readonly buses: number;
  readonly predicateBuses: number;
  /** All operand types go by the register buses. */
  readonly shared: boolean;
}

/** How sharing groups are wired to buses. It hands out one segment's transfer slots for one cycle at a time. */
export interface Topology {
  /** Begins a cycle of a segment. */
  open(): void;
  /** The most transfers that the lane can still carry, and how many of them have been taken since. */
  free(lane: Lane): number;
  spend(lane: Lane, transfers: number): void;
  /** Only if groups have buses of their own: takes a slot for a transfer that starts at `group`, if there is one. */
  claim?(lane: Lane, group: number): boolean;
  /** How many groups of the next segment hear a transfer from `group` directly, this one having `groups`. */
  reach(group: number, groups: number): number;
  /** Register transfers that a segment of `groups` can forward in a cycle. */
  width(groups: number): number;
}

/** For each lane, the lane whose buses carry it. */
export function carriers(counts: BusCounts): Int32Array {
  return Int32Array.from({ length: LANES }, (_, lane) => (counts.shared ? lane - (lane % 3) : lane));
}

export function busesOf(counts: BusCounts, lane: Lane): number {
  return lane === Lane.ForwardPredicate || lane === Lane.BackwardPredicate ? counts.predicateBuses : counts.buses;
}

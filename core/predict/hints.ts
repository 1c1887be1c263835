/** What a profile found out about one conditional branch. Addresses are int32s. */
export interface BranchHint {
  readonly pc: number;
  /** Its encoding, by which hints for another program are recognised. */
  readonly bits: number;
  readonly executed: number;
  readonly taken: number;
  readonly mispredicted: number;
  /** Where its two directions usually meet again, the likeliest place first. Empty unless it is a diverge branch. */
  readonly merges: readonly number[];
  /** Instructions after which a path that has met no merge point is unlikely to. */
  readonly reach: number;
}

/** What a compiler would tell the processor after a profiling run. */
export interface Hints {
  /** Which program and input were profiled, in words. */
  readonly input: string;
  /** The first instruction profiled, and how many were. */
  readonly start: number;
  readonly instructions: number;
  readonly branches: readonly BranchHint[];
}

export function describeHints({ input, start, instructions }: Hints): string {
  return `profiled on ${input}, instructions ${start} to ${start + instructions}`;
}

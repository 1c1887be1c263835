const COUNT_BITS = 9;
/** Keeps the same cycle of different resources in different sets of the host's cache. */
const ROW_GAP = 16;

/** Unlike `Math.max`, it keeps small integers out of floating point, and has no branch for the host to mispredict. */
export function later(cycle: number, other: number): number {
  const step = other - cycle;
  return step === (step | 0) ? cycle + (step & ~(step >> 31)) : Math.max(cycle, other);
}

/**
 * A reservation table: for each of some resources, how many of its slots are taken in each cycle. Claims come in
 * program order, so the oldest instruction wins. Cycles `horizon` apart share a place, and the later claim keeps it.
 */
export class Calendar {
  /** The low bits of a cycle, above the count of its claims. */
  private readonly days: Int32Array;
  private readonly mask: number;

  /** `horizon` is a power of two. */
  constructor(
    resources: number,
    private readonly slots: number,
    horizon: number,
  ) {
    this.days = new Int32Array(resources * (horizon + ROW_GAP));
    this.mask = horizon - 1;
  }

  /** Takes the first free slot from cycle `from` on, and returns its cycle. */
  claim(resource: number, from: number): number {
    const { days, mask, slots } = this;
    const row = resource * (mask + 1 + ROW_GAP);
    for (let cycle = from; ; cycle++) {
      const at = row + (cycle & mask);
      const date = cycle << COUNT_BITS;
      const taken = days[at] ^ date;
      if (taken === slots) continue;
      days[at] = taken >>> COUNT_BITS === 0 ? days[at] + 1 : date + 1;
      return cycle;
    }
  }
}

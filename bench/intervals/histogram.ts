/** Intervals up to this are counted one by one, and longer ones by the octave. */
export const EXACT_INTERVALS = 4096;
const OCTAVES = 42;

/** The intervals above the bin before and up to `upTo`. */
export type Bin = readonly [upTo: number, count: number];

/** A distribution of intervals, in dynamic instructions. */
export class Histogram {
  /** Reads that found no earlier access to measure from. They count as further than any interval. */
  unmatched = 0;
  private readonly counts = new Float64Array(EXACT_INTERVALS + 1 + OCTAVES);

  add(interval: number): void {
    let bin = interval;
    if (interval > EXACT_INTERVALS) {
      bin = EXACT_INTERVALS + 1;
      for (let upTo = 2 * EXACT_INTERVALS; upTo < interval; upTo *= 2) bin++;
    }
    this.counts[bin]++;
  }

  include(other: Histogram): void {
    this.unmatched += other.unmatched;
    for (let bin = 0; bin < this.counts.length; bin++) this.counts[bin] += other.counts[bin];
  }

  get total(): number {
    let total = this.unmatched;
    for (let bin = 0; bin < this.counts.length; bin++) total += this.counts[bin];
    return total;
  }

  /** The bins that are not empty, shortest first. */
  bins(): Bin[] {
    const bins: Bin[] = [];
    for (let bin = 0, upTo = 0; bin < this.counts.length; bin++, upTo += upTo < EXACT_INTERVALS ? 1 : upTo) {
      if (this.counts[bin] > 0) bins.push([upTo, this.counts[bin]]);
    }
    return bins;
  }

  /** The share that is at most `interval` long. Beyond `EXACT_INTERVALS` it is exact at powers of two. */
  shareWithin(interval: number): number {
    return this.share((length) => (length <= interval ? 1 : 0));
  }

  /**
   * The share whose two ends fall in one bus segment of `span` stations. Of the `span` places in a segment
   * where an interval can start, it stays inside from `span - length`.
   */
  shareInSegment(span: number): number {
    return this.share((length) => Math.max(0, 1 - length / span));
  }

  /** NaN when nothing was counted. */
  private share(weight: (length: number) => number): number {
    return this.bins().reduce((sum, [length, count]) => sum + count * weight(length), 0) / this.total;
  }
}

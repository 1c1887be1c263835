import type { LevoCounts } from '../counters.js';
import type { Tracker } from '../fetch/fetch-unit.js';
import { type Entry, entries, serialsBetween } from '../fetch/stream.js';

/** The central table of veiled predication: branches whose target is still to come, so that it can be marked. */
export class TrackingBuffer implements Tracker {
  private length = 0;
  private readonly targets: Int32Array;
  private readonly serials: Int32Array;

  /** An entry lapses once its branch is `lifetime` instructions behind, since fetch may never come to its target. */
  constructor(
    capacity: number,
    private readonly lifetime: number,
    private readonly counts: LevoCounts,
  ) {
    this.targets = new Int32Array(capacity);
    this.serials = new Int32Array(capacity);
  }

  track(entry: Entry, reached: boolean): void {
    const { targets, serials } = this;
    entries.join[entry] = +reached;
    for (let at = this.length - 1; at >= 0; at--) {
      const matches = targets[at] === entries.pc[entry];
      if (!matches && serialsBetween(serials[at], entries.serial[entry]) < this.lifetime) continue;
      entries.join[entry] |= +matches;
      this.length--;
      targets[at] = targets[this.length];
      serials[at] = serials[this.length];
    }
    if (entries.predicated[entry] === 0) return;
    if (this.length === targets.length) {
      entries.predicated[entry] = 0;
      this.counts.trackingStalls++;
    } else {
      targets[this.length] = entries.target[entry];
      serials[this.length++] = entries.serial[entry];
    }
  }

  forget(): void {
    this.length = 0;
  }
}

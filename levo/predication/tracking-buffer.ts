import type { LevoCounts } from '../counters.js';
import type { Tracker } from '../fetch/fetch-unit.js';
import { type Fetched, serialsBetween } from '../fetch/stream.js';

/** The central table of veiled predication: branches whose target is still to come, so that it can be marked. */
export class TrackingBuffer implements Tracker {
  private length = 0;
  private readonly targets: Int32Array;
  private readonly serials: Int32Array;

  /** An entry lapses once its branch is `lifetime` instructions behind, since fetch may never come to its target. */
  constructor(
    entries: number,
    private readonly lifetime: number,
    private readonly counts: LevoCounts,
  ) {
    this.targets = new Int32Array(entries);
    this.serials = new Int32Array(entries);
  }

  track(entry: Fetched, reached: boolean): void {
    const { targets, serials } = this;
    entry.join = reached;
    for (let at = this.length - 1; at >= 0; at--) {
      const matches = targets[at] === entry.instruction.pc;
      if (!matches && serialsBetween(serials[at], entry.serial) < this.lifetime) continue;
      entry.join ||= matches;
      this.length--;
      targets[at] = targets[this.length];
      serials[at] = serials[this.length];
    }
    if (!entry.predicated) return;
    if (this.length === targets.length) {
      entry.predicated = false;
      this.counts.trackingStalls++;
    } else {
      targets[this.length] = entry.instruction.target;
      serials[this.length++] = entry.serial;
    }
  }

  forget(): void {
    this.length = 0;
  }
}

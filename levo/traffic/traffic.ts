import type { Clock } from '../../core/clock.js';
import type { Buses } from '../../fabric/buses.js';
import type { ReadonlyQueue } from '../../fabric/transfer-queue.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import type { FilterSettings } from '../../filters/settings.js';
import type { Observer } from '../observer.js';
import type { Parts } from '../parts.js';
import type { Segment } from '../window/segment.js';

/** One lane of a segment's buses. The oldest sender goes first. */
export abstract class Traffic {
  protected readonly buses: Buses;
  protected readonly clock: Clock;
  protected readonly observer: Observer | null;
  protected readonly hopDelay: number;
  protected readonly executesDisabled: boolean;
  private readonly queueEntries: number;
  private readonly filterCounts: FilterSettings['counts'];

  constructor({ buses, clock, observer, hopDelay, executesDisabled, filters }: Parts) {
    this.buses = buses;
    this.clock = clock;
    this.observer = observer;
    this.hopDelay = hopDelay;
    this.executesDisabled = executesDisabled;
    this.queueEntries = filters.settings.queueEntries;
    this.filterCounts = filters.settings.counts;
  }

  /** This cycle's transfers on one segment. */
  abstract readonly carry: (segment: Segment) => void;

  /**
   * Whether a filter unit's queue can take what a transfer may cause; if not, the sender waits. The mainline never
   * waits for a disjoint path that listens: one that cannot keep up is freed.
   */
  protected hasRoom(queue: ReadonlyQueue): boolean {
    if (TransferQueue.hasRoom(queue, this.queueEntries)) return true;
    this.filterCounts.queueStalls++;
    return false;
  }
}

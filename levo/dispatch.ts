import { bound } from '../core/bound.js';
import { isLater } from '../core/clock.js';
import type { BranchUnit } from '../core/predict/branch-unit.js';
import type { Dee } from './dee/dee.js';
import type { FetchUnit } from './fetch/fetch-unit.js';
import { entries, serialAfter } from './fetch/stream.js';
import type { Parts } from './parts.js';
import type { Steering } from './steering.js';
import type { Guesses } from './value-prediction/guesses.js';
import type { Segment } from './window/segment.js';

/** The stages that dispatch and recovery both work with. */
export interface Stages {
  readonly fetch: FetchUnit;
  readonly branches: BranchUnit;
  readonly steering: Steering;
  readonly dee: Dee;
  readonly values: Guesses | null;
}

/** Loads the dispatch buffer broadside into the column after the youngest, one column a cycle. */
export class Dispatch {
  /** A new filter unit gets its state over a side link. */
  private readonly hasSideLink: boolean;
  protected readonly fetch: FetchUnit;
  protected readonly steering: Steering;
  protected readonly values: Guesses | null;
  private readonly dee: Dee;

  constructor(
    protected readonly parts: Parts,
    stages: Stages,
  ) {
    this.fetch = stages.fetch;
    this.steering = stages.steering;
    this.values = stages.values;
    this.dee = stages.dee;
    this.hasSideLink = parts.config['levo.rotation'] === 'link';
  }

  /** Returns whether it loaded a column. */
  step(): boolean {
    return this.loadColumn();
  }

  protected loadColumn(): boolean {
    const { window, stream, core, counts } = this.parts;
    let count = window.isFull() ? 0 : this.readyCount();
    if (count === 0) return false;
    core.dispatched += count;
    counts.loaded += count;
    const column = window.vacant();
    column.segments[0].top = window.tailUnit();
    window.resize(window.loaded + 1);
    for (const segment of column.segments) {
      const rows = Math.min(count, segment.stations.length);
      this.load(segment, stream.dispatched, rows);
      stream.dispatched = serialAfter(stream.dispatched, rows);
      count -= rows;
    }
    this.dee.spawn(column);
    return true;
  }

  /** A column waits to be full, unless fetch has stopped at a serial instruction or a cache miss. */
  private readyCount(): number {
    const { window, stream, clock } = this.parts;
    const count = Math.min(stream.buffered(), window.height);
    const stopped = this.fetch.halted || this.fetch.stalledUntil > clock.now;
    if (count === 0 || (count < window.height && !stopped)) return 0;
    return isLater(entries.readyAt[stream.at(stream.dispatched + count - 1)], clock.now) ? 0 : count;
  }

  /** Loads a segment, with predicates as the predictions have them, and starts the filter unit below it. */
  readonly load = bound((segment: Segment, firstSerial: number, count: number): void => {
    const { loader, filters, observer } = this.parts;
    const { values } = this;
    const { top, bottom } = segment;
    loader.load(segment, firstSerial, count);
    this.steering.aimLoaded(segment);
    if (values !== null) for (let row = 0; row < count; row++) values.guess(segment.stations[row]);
    if (this.hasSideLink) {
      filters.copy(bottom, top);
    } else {
      filters.clear(bottom);
      filters.registers.startRotation(top);
    }
    filters.connect(top);
    this.steering.preset(segment);
    observer?.dispatched(segment);
    this.parts.priming.prime(segment);
  });
}

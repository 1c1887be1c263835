import { later } from './calendar.js';
import type { FastLevoConfig } from './parameters.js';

/** One use of a segment, from the load of its column to the commit. */
export class Segment {
  /** It is the first of its column. */
  isTop = false;
  groups = 0;
  loadedAt = 0;
  /** Not yet known for the column that is being timed. */
  committedAt = 0;
}

/** The columns that have been timed, as far back as any can still be in the window. Segments are numbered in order. */
export class Timeline {
  readonly height: number;
  readonly columns: number;
  readonly segmentsPerColumn: number;
  /** Segments that are remembered; a power of two. */
  readonly capacity: number;
  /** The first segment of the column that is being timed. */
  top: number;
  /** The place of the station that is being timed: its segment, and its sharing group within that. */
  segment = 0;
  group = 0;
  /** Stations of the column that are loaded, down to that one. */
  rows = 0;
  private readonly ring: Segment[];
  private readonly groups: number;
  private readonly span: number;

  constructor(config: FastLevoConfig) {
    this.groups = config['levo.groups'];
    this.span = config['levo.busSpan'];
    this.columns = config['levo.columns'];
    this.height = this.groups * config['levo.stations'];
    this.segmentsPerColumn = Math.ceil(this.groups / this.span);
    this.capacity = 1 << Math.ceil(Math.log2((this.columns + 2) * this.segmentsPerColumn));
    this.ring = Array.from({ length: this.capacity }, () => new Segment());
    this.top = this.capacity;
  }

  at(segment: number): Segment {
    return this.ring[segment & (this.capacity - 1)];
  }

  /** The top of the column that many before the present one. */
  before(columns: number): Segment {
    return this.at(this.top - columns * this.segmentsPerColumn);
  }

  /** When the next column could be loaded: one is loaded a cycle, into the place of one that has committed. */
  freeAt(): number {
    return later(this.before(1).loadedAt + 1, this.before(this.columns).committedAt);
  }

  /** How many older columns are still in the window at the end of a cycle. */
  ageAt(cycle: number): number {
    let age = 0;
    while (this.before(age + 1).committedAt > cycle) age++;
    return age;
  }

  /** Whether a segment is still in the window at the end of a cycle. */
  holds(segment: number, cycle: number): boolean {
    return segment >= this.top || this.at(segment).committedAt > cycle;
  }

  load(cycle: number): void {
    for (let position = 0; position < this.segmentsPerColumn; position++) {
      const segment = this.at(this.top + position);
      segment.isTop = position === 0;
      segment.groups = Math.min(this.span, this.groups - position * this.span);
      segment.loadedAt = cycle;
    }
  }

  commit(cycle: number): void {
    for (let left = this.segmentsPerColumn; left > 0; left--) this.at(this.top++).committedAt = cycle;
  }
}

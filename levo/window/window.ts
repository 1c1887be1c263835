import type { FilterUnit } from '../../filters/filter-unit.js';
import type { FilterSettings } from '../../filters/settings.js';
import type { Observer } from '../observer.js';
import type { LevoConfig } from '../parameters.js';
import { Column } from './column.js';
import { MAINLINE, type Segment } from './segment.js';
import type { LevoStation } from './station.js';

/** The ring of mainline columns. A column shift only moves `head`: no station or filter unit is touched. */
export class Window {
  readonly columns: Column[];
  readonly height: number;
  readonly segmentsPerColumn: number;
  /** The ring of segments twice over, so that the occupied ones are `segments[first]` up to `segments[end - 1]`. */
  readonly segments: Segment[];
  first = 0;
  end = 0;
  head = 0;
  loaded = 0;
  /** The filter unit with time tag 0. It holds the architected registers; there is no other register file. */
  headUnit: FilterUnit;

  constructor(config: LevoConfig, filters: FilterSettings, observer: Observer | null) {
    const count = config['levo.columns'];
    this.height = config['levo.groups'] * config['levo.stations'];
    this.columns = Array.from(
      { length: count },
      (_, number) => new Column(number, MAINLINE, config, filters, observer),
    );
    for (const column of this.columns) column.last.next = this.columns[(column.number + 1) % count].segments[0];
    const ring = this.columns.flatMap((column) => column.segments);
    this.segments = [...ring, ...ring];
    this.segmentsPerColumn = ring.length / count;
    this.headUnit = this.columns[count - 1].releaseBottom();
  }

  /** The column that is `age` places behind the head. */
  column(age: number): Column {
    return this.columns[(this.head + age) % this.columns.length];
  }

  columnOf(segment: Segment): Column {
    return this.columns[Math.floor(segment.home.place / this.segmentsPerColumn)];
  }

  ageOf(column: Column): number {
    return (column.number - this.head + this.columns.length) % this.columns.length;
  }

  /** Whether the station is in a loaded column, or on a live disjoint path of one. */
  holds({ segment }: LevoStation): boolean {
    return segment.isShared() && this.ageOf(this.columnOf(segment)) < this.loaded;
  }

  /** Nothing older can change the station's operands or predicate any more. */
  isResolved(station: LevoStation): boolean {
    const { segment } = station;
    for (let at = this.first; this.segments[at] !== segment; at++) {
      if (!this.segments[at].hasConverged()) return false;
    }
    return !segment.top.hasForwards() && segment.isQuietAbove(station);
  }

  isFull(): boolean {
    return this.loaded === this.columns.length;
  }

  /** The filter unit below the youngest column, where the next one starts. */
  tailUnit(): FilterUnit {
    return this.loaded === 0 ? this.headUnit : this.segments[this.end - 1].bottom;
  }

  /** Keeps the oldest `loaded` columns in use. */
  resize(loaded: number): void {
    this.loaded = loaded;
    this.first = this.head * this.segmentsPerColumn;
    this.end = this.first + loaded * this.segmentsPerColumn;
  }

  /** The head column has committed, and the unit below it holds the architected state. */
  shift(): void {
    this.headUnit = this.column(0).releaseBottom();
    this.head = (this.head + 1) % this.columns.length;
    this.resize(this.loaded - 1);
  }

  /** The time tag, as the papers count it from the head, of a segment's first row. */
  timeTagOf(segment: Segment): number {
    const stations = this.columns.length * this.height;
    return (segment.home.firstStation - this.head * this.height + stations) % stations;
  }
}

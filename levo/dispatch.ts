import { REGISTERS } from '../core/isa/instruction.js';
import type { Dee } from './dee/dee.js';
import type { FetchUnit } from './fetch/fetch-unit.js';
import { serialAfter } from './fetch/stream.js';
import type { Parts } from './parts.js';
import type { Steering } from './steering.js';
import type { LastValuePredictor } from './value-prediction/last-value.js';
import type { Segment } from './window/segment.js';

/** Loads the dispatch buffer broadside into the column after the youngest, one column a cycle. */
export class Dispatch {
  /** A new filter unit gets its state over a side link. */
  private readonly linked: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly fetch: FetchUnit,
    private readonly steering: Steering,
    private readonly dee: Dee,
    private readonly values: LastValuePredictor | null,
  ) {
    this.linked = parts.config['levo.rotation'] === 'link';
  }

  /** Returns whether it loaded a column. */
  step(): boolean {
    const { window, stream, core } = this.parts;
    let count = window.isFull() ? 0 : this.readyCount();
    if (count === 0) return false;
    core.dispatched += count;
    const column = window.column(window.loaded);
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
    return stream.at(stream.dispatched + count - 1).readyAt <= clock.now ? count : 0;
  }

  /** Loads a segment, with predicates as the predictions have them, and starts the filter unit below it. */
  load(segment: Segment, firstSerial: number, count: number): void {
    const { stream, observer } = this.parts;
    const { top, bottom, stations } = segment;
    segment.load(stream, firstSerial, count);
    for (let row = 0; row < count; row++) {
      const station = stations[row];
      if (station.follows !== station.handsTo) this.steering.aim(station);
      if (this.values !== null) this.values.guess(station);
    }
    if (this.linked) {
      bottom.copyFrom(top);
    } else {
      bottom.clear();
      top.registers.owed = REGISTERS;
    }
    top.connect();
    this.steering.preset(segment);
    observer?.dispatched(segment);
    this.parts.priming.prime(segment);
  }
}

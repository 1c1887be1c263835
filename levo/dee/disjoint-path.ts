import type { Parts } from '../parts.js';
import type { Steering } from '../steering.js';
import { Column } from '../window/column.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';

/**
 * A DEE column in use: a copy of a mainline column from one branch down, with that branch forced the other way. It has
 * filter units of its own, and the one at its foot speaks to nobody.
 */
export class DisjointPath {
  readonly column: Column;
  /** Column shifts since it was spawned. */
  age = 0;
  /** The cycle in which it becomes the mainline, once its branch has resolved its way; otherwise -1. */
  switchesAt = -1;
  /** The segments in use, from that of the branch down. */
  readonly segments: Segment[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly steering: Steering,
    readonly id: number,
    /** The mainline's instance of the branch. */
    public branch: LevoStation,
  ) {
    const { config, filters, observer } = parts;
    this.column = new Column(config['levo.columns'] + id - 1, id, config, filters, observer);
  }

  /** The path's own instance of the branch. It never executes. */
  get fork(): LevoStation {
    return this.segments[0].stations[this.branch.tag];
  }

  /** Copies the column just loaded, in which nothing has happened yet. */
  spawn(branch: LevoStation): void {
    const { window, stream, observer } = this.parts;
    const mainline = window.columnOf(branch.segment).segments;
    this.branch = branch;
    this.age = 0;
    this.switchesAt = -1;
    observer?.dee('spawn', this);
    for (let position = mainline.indexOf(branch.segment); position < mainline.length; position++) {
      const segment = this.column.segments[position];
      const home = mainline[position];
      const forks = home === branch.segment;
      segment.share(home);
      segment.forkRow = forks ? branch.tag : -1;
      segment.top = forks ? home.top : this.column.segments[position - 1].bottom;
      this.segments.push(segment);
      segment.load(stream, home.firstSerial, home.count);
      for (let row = 0; row < home.count; row++) segment.stations[row].steerLike(home.stations[row]);
      if (forks) this.forceFork();
      if (this.parts.config['levo.rotation'] === 'link') segment.bottom.copyFrom(segment.top);
      else segment.bottom.clear();
      if (!forks) segment.top.connect();
      this.steering.preset(segment);
      observer?.dispatched(segment);
      this.parts.priming.prime(segment);
    }
    branch.pinned = true;
  }

  private forceFork(): void {
    const { fork, branch } = this;
    const { fallThrough, target } = branch.entry.instruction;
    fork.follows = branch.follows === target ? fallThrough : target;
    this.steering.aim(fork);
  }

  /** The mainline takes over the path's stations and filter units, and the unit at the foot forwards what differs. */
  becomeMainline(): void {
    const { guest, clock, hopDelay, observer } = this.parts;
    const { steering, branch } = this;
    branch.pinned = false;
    branch.follows = this.fork.follows;
    steering.aim(branch);
    for (const segment of this.segments) {
      const { home } = segment;
      for (let at = 0; at < home.banks.length; at++) {
        const bank = segment.banks[at];
        const above = segment.forkRow - bank.firstRow;
        if (above < bank.stations.length) home.banks[at].adopt(bank, above < 0 ? bank.live : bank.live & (-2 << above));
      }
      for (let row = segment.forkRow + 1; row < segment.count; row++) {
        const station = home.stations[row];
        observer?.replaced(station, segment.stations[row]);
        station.adopt(segment.stations[row], guest.datapath);
        // A redirect further down may have taken away a target since the path last looked.
        steering.aim(station);
      }
      home.bottom.registers.adopt(segment.bottom.registers, segment === this.column.last, clock.now + hopDelay);
      steering.preset(home);
    }
  }

  /** The stations that the path runs itself, which are those after its branch. */
  stationCount(): number {
    let count = 0;
    for (const segment of this.segments) count += segment.count - segment.forkRow - 1;
    return count;
  }

  executions(): number {
    let executions = 0;
    for (const { stations, forkRow, count } of this.segments) {
      for (let row = forkRow + 1; row < count; row++) executions += stations[row].executions;
    }
    return executions;
  }

  detach(): void {
    for (let segment = this.segments.pop(); segment !== undefined; segment = this.segments.pop()) segment.stopSharing();
  }
}

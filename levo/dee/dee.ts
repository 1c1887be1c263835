import type { Counts } from '../../core/counters.js';
import { Kind } from '../../core/isa/instruction.js';
import { NO_TARGET } from '../../filters/predicate-filter.js';
import type { deeCounters } from '../counters.js';
import { serialsBetween } from '../fetch/stream.js';
import type { Parts } from '../parts.js';
import type { Steering } from '../steering.js';
import type { Column } from '../window/column.js';
import type { LevoStation } from '../window/station.js';
import { DisjointPath } from './disjoint-path.js';
import { chooseDeePolicy, type DeePolicy } from './policy.js';

/** Disjoint eager execution: hands the DEE columns out to near branches, switches to them, and takes them back. */
export class Dee {
  /** Paths in use, oldest branch first. */
  private readonly live: DisjointPath[] = [];
  private readonly idle: DisjointPath[] = [];
  private readonly paths: number;
  private readonly policy: DeePolicy;
  private readonly switchDelay: number;

  constructor(
    private readonly parts: Parts,
    private readonly steering: Steering,
    private readonly counts: Counts<typeof deeCounters>,
  ) {
    const { config } = parts;
    this.paths = config['ideal.fetch'] ? 0 : config['levo.dee.paths'];
    this.policy = chooseDeePolicy(config);
    this.switchDelay = config['levo.dee.switchDelay'];
  }

  /** Offers free paths to the branches of a column that has just been loaded. */
  spawn(column: Column): void {
    const { live, parts } = this;
    for (const segment of column.segments) {
      for (let row = 0; row < segment.count && live.length < this.paths; row++) {
        const branch = segment.stations[row];
        if (!branch.entry.predicated || !this.isWorthAPath(branch, column)) continue;
        const path = this.idle.pop() ?? new DisjointPath(parts, this.steering, live.length + 1, branch);
        path.spawn(branch);
        live.push(path);
        this.counts.spawns++;
        parts.core.dispatched += path.stationCount();
      }
    }
  }

  /** Both directions must be in the window, and something must follow the branch in its column. */
  private isWorthAPath(branch: LevoStation, column: Column): boolean {
    const { entry } = branch;
    if (branch.kind !== Kind.Branch || !branch.enabled || !this.policy.wants(entry)) return false;
    if (entry.instruction.target === entry.fetchedNext || serialsBetween(entry.serial, column.last.endSerial()) < 2)
      return false;
    return branch.target !== NO_TARGET || this.steering.nameTarget(entry) !== NO_TARGET;
  }

  /** A pinned branch has resolved against the mainline. The switch happens once it has held to that for the delay. */
  resolveAgainst(branch: LevoStation): void {
    const { clock, core, observer, window } = this.parts;
    let at = 0;
    while (this.live[at].branch !== branch) at++;
    const path = this.live[at];
    if (path.switchesAt < clock.now) path.switchesAt = clock.now + this.switchDelay;
    if (path.switchesAt > clock.now) return;
    const column = window.columnOf(branch.segment);
    while (at + 1 < this.live.length && window.columnOf(this.live[at + 1].branch.segment) === column) this.free(at + 1);
    observer?.dee('switch', path);
    path.becomeMainline();
    this.counts.switches++;
    core.squashed += path.stationCount();
    this.counts.executions += path.executions();
    this.retire(at);
  }

  /** Frees the oldest path if its branch is at the head, has nothing unsettled above it, and went the mainline's way. */
  freeResolved(): void {
    const { live, parts } = this;
    while (live.length !== 0) {
      const { branch } = live[0];
      if (parts.window.columnOf(branch.segment) !== parts.window.column(0)) return;
      const agrees = !branch.enabled || (branch.executed && branch.nextPc === branch.handsTo);
      if (!agrees || !parts.window.isResolved(branch)) return;
      this.free(0);
    }
  }

  /** Frees the paths whose first filter unit has heard more from the mainline than it can queue. */
  freeOverrun(): void {
    const { live } = this;
    for (let at = live.length - 1; at >= 0; at--) {
      const { segments, branch } = live[at];
      const { registers, memory } = segments[0].bottom;
      if (!registers.forwards.hasOverflowed() && !memory.forwards.hasOverflowed()) continue;
      this.counts.overruns++;
      this.free(at);
      this.steering.unpin(branch);
    }
  }

  /** The head column is about to commit. */
  shift(): void {
    const { live, parts } = this;
    for (let at = live.length - 1; at >= 0; at--) {
      const path = live[at];
      if (parts.window.columnOf(path.branch.segment) === parts.window.column(0)) {
        this.free(at);
      } else if (++path.age >= this.policy.lifetime) {
        this.counts.releases++;
        this.free(at);
        this.steering.unpin(path.branch);
      }
    }
  }

  /** Frees the paths of the column at `age` and of all younger ones. */
  freeFrom(age: number): void {
    const { live, parts } = this;
    for (let at = live.length - 1; at >= 0; at--) {
      if (parts.window.ageOf(parts.window.columnOf(live[at].branch.segment)) < age) return;
      this.free(at);
    }
  }

  private free(at: number): void {
    const path = this.live[at];
    const executions = path.executions();
    this.counts.executions += executions;
    this.counts.wastedExecutions += executions;
    this.parts.core.squashed += path.stationCount();
    this.parts.observer?.dee('release', path);
    this.retire(at);
  }

  private retire(at: number): void {
    const path = this.live[at];
    path.branch.pinned = false;
    path.detach();
    this.live.copyWithin(at, at + 1).pop();
    this.idle.push(path);
  }
}

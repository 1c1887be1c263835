import { NONE } from '../core/arena/handle.js';
import { bound } from '../core/bound.js';
import { Spent } from '../core/clock.js';
import { type CommitUnit, Outcome } from '../core/commit/commit-unit.js';
import { type Instruction, isControl, Kind } from '../core/isa/instruction.js';
import type { BranchUnit } from '../core/predict/branch-unit.js';
import { IssueStation } from '../core/station/issue-station.js';
import { StationBank } from '../core/station/station-bank.js';
import { hasRequests } from '../filters/filter-unit.js';
import type { Dee } from './dee/dee.js';
import { entries } from './fetch/stream.js';
import type { Parts } from './parts.js';
import type { Recovery } from './recovery.js';
import type { StoreQueue } from './traffic/store-queue.js';
import type { Guesses } from './value-prediction/guesses.js';
import { banks } from './window/bank.js';
import type { Column } from './window/column.js';
import { type Station, stations } from './window/records.js';

/** Commits the head column once it has converged, and shifts the window. */
export class Retirement {
  /** The station that is being committed, for a report if that fails. */
  committing: Station = NONE;

  constructor(
    private readonly parts: Parts,
    private readonly commit: CommitUnit,
    private readonly branches: BranchUnit,
    private readonly stores: StoreQueue,
    private readonly recovery: Recovery,
    private readonly dee: Dee,
    private readonly values: Guesses | null,
  ) {}

  /** Commits if it can, and returns what the cycle is spent on. */
  step(): Spent {
    const { window } = this.parts;
    if (window.loaded === 0) return this.recovery.refilling;
    const column = window.oldest();
    if (!this.hasConverged(column)) return this.waitFor(this.oldestUnfinished(column));
    if (this.recovery.holds(column)) return Spent.Redirect;
    if (!this.stores.hasRoom()) return Spent.Memory;
    const before = this.commit.instructions;
    const outcome = this.retireColumn(column);
    this.committing = NONE;
    if (outcome === Outcome.Continue) this.shift();
    else if (outcome === Outcome.Restart) this.recovery.restart();
    // A column of disabled stations is the price of fetching in static order.
    return this.commit.instructions === before ? Spent.Fetch : Spent.Commit;
  }

  /** Its stations are idle, its requests are answered, and nothing is queued for it. */
  hasConverged(column: Column): boolean {
    for (const segment of column.segments) {
      if (!segment.hasConverged() || (segment !== column.last && hasRequests(segment.bottom))) return false;
    }
    return true;
  }

  /** The oldest enabled station that has no result yet, or `NONE`. */
  oldestUnfinished(column: Column): Station {
    for (const segment of column.segments) {
      for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
        const bits = StationBank.unfinished(bank) & banks.enabled[bank];
        if (bits !== 0) return StationBank.oldest(bank, bits);
      }
    }
    return NONE;
  }

  private waitFor(station: Station): Spent {
    if (station === NONE) return Spent.Drain;
    this.parts.wildLoads.releaseIfFinal(station);
    if ((StationBank.lacking(stations.bank[station]) & stations.bit[station]) !== 0) return Spent.Operands;
    if (!IssueStation.hasExecuted(station)) return Spent.Execute;
    this.parts.clock.losses.awaitLoad(stations.address[station]);
    return Spent.Memory;
  }

  private readonly retireColumn = bound((column: Column): Outcome => {
    const { counts, observer, window } = this.parts;
    let empty = window.height;
    for (const segment of column.segments) empty -= segment.count;
    counts.shifts++;
    counts.stations += window.height;
    counts.empty += empty;
    this.stores.beginColumn();
    for (const segment of column.segments) {
      while (segment.retired < segment.count) {
        const station = segment.stations[segment.retired++];
        const enabled = IssueStation.isEnabled(station);
        this.values?.leave(station, enabled);
        if (enabled) {
          const outcome = this.retire(station);
          if (outcome !== Outcome.Continue) return outcome;
        } else {
          counts.disabled++;
          if (observer !== null) observer.leave(station, 'disabled');
        }
      }
    }
    return Outcome.Continue;
  });

  retire(station: Station): Outcome {
    const { commit } = this;
    const { stream, observer, core } = this.parts;
    const instruction = stream.instructions[stations.slot[station]];
    const { kind } = instruction;
    this.committing = station;
    if (observer !== null) observer.leave(station, 'committed');
    if (kind === Kind.Serial) {
      core.executions++;
      return commit.serial(instruction);
    }
    core.reexecutions += stations.executions[station] - 1;
    if (isControl(kind)) this.train(station, instruction);
    else if (kind === Kind.Store) this.stores.add(station, instruction.pc);
    IssueStation.fillRecord(station, instruction, commit.record);
    return commit.retire();
  }

  private train(station: Station, instruction: Instruction): void {
    const { core, counts } = this.parts;
    const entry = stations.entry[station];
    const mispredicted = entries.predictedNext[entry] !== stations.nextPc[station];
    const redirected = entries.redirected[entry] !== 0;
    this.branches.train(stations.slot[station], instruction, stations.nextPc[station]);
    if (instruction.kind === Kind.Branch) {
      this.dee.policy.learn?.(entry, stations.nextPc[station] === instruction.target);
    }
    if (redirected) this.parts.redirectPolicy.learn?.(station, mispredicted);
    if (mispredicted || redirected) {
      const rightly = entries.fetchedNext[entry] === stations.nextPc[station];
      this.parts.clock.losses.branched(instruction, mispredicted, entries.redirected[entry], rightly);
    }
    if (!mispredicted) {
      if (redirected) counts.falseRedirects++;
      return;
    }
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
    if (!redirected) counts.predicatedMispredictions++;
  }

  private shift(): void {
    const { window, filters, clock, observer } = this.parts;
    this.dee.shift();
    const oldHead = window.headUnit;
    window.shift();
    filters.becomeHead(window.headUnit, oldHead, clock.now);
    if (window.loaded !== 0) this.recovery.refilling = Spent.Fetch;
    observer?.shift();
  }
}

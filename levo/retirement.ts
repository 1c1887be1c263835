import { Spent } from '../core/clock.js';
import { type CommitUnit, Outcome } from '../core/commit/commit-unit.js';
import { isControl, Kind } from '../core/isa/instruction.js';
import type { BranchUnit } from '../core/predict/branch-unit.js';
import { TransferKind } from '../fabric/transfer.js';
import type { Dee } from './dee/dee.js';
import type { Parts } from './parts.js';
import type { Recovery } from './recovery.js';
import type { StoreQueue } from './traffic/store-queue.js';
import type { LastValuePredictor } from './value-prediction/last-value.js';
import type { Column } from './window/column.js';
import type { LevoStation } from './window/station.js';

/** Commits the head column once it has converged, and shifts the window. */
export class Retirement {
  /** The station that is being committed, for a report if that fails. */
  committing: LevoStation | null = null;

  constructor(
    private readonly parts: Parts,
    private readonly commit: CommitUnit,
    private readonly branches: BranchUnit,
    private readonly stores: StoreQueue,
    private readonly recovery: Recovery,
    private readonly dee: Dee,
    private readonly values: LastValuePredictor | null,
  ) {}

  /** Commits if it can, and returns what the cycle is spent on. */
  step(): Spent {
    const { window } = this.parts;
    if (window.loaded === 0) return this.recovery.refilling;
    const column = window.column(0);
    if (!this.hasConverged(column)) return this.blame(column);
    if (!this.stores.hasRoom()) return Spent.Memory;
    const before = this.commit.instructions;
    const outcome = this.retireColumn(column);
    this.committing = null;
    if (outcome === Outcome.Continue) this.shift();
    else if (outcome === Outcome.Restart) this.recovery.restart();
    // A column of disabled stations is the price of fetching in static order.
    return this.commit.instructions === before ? Spent.Fetch : Spent.Commit;
  }

  /** Its stations are idle, its requests are answered, and nothing is queued for it. */
  hasConverged(column: Column): boolean {
    for (const segment of column.segments) {
      if (!segment.hasConverged() || (segment !== column.last && segment.bottom.hasRequests())) return false;
    }
    return true;
  }

  /** The oldest enabled station that has no result yet. */
  oldestUnfinished(column: Column): LevoStation | null {
    for (const segment of column.segments) {
      for (const bank of segment.banks) {
        const bits = bank.unfinished() & bank.enabled;
        if (bits !== 0) return bank.oldest(bits);
      }
    }
    return null;
  }

  private blame(column: Column): Spent {
    const station = this.oldestUnfinished(column);
    if (station === null) return Spent.Drain;
    if ((station.bank.lacking() & station.bit) !== 0) return Spent.Operands;
    return station.executed ? Spent.Memory : Spent.Execute;
  }

  private retireColumn(column: Column): Outcome {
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
        this.values?.leave(station, station.enabled);
        if (station.enabled) {
          const outcome = this.retire(station);
          if (outcome !== Outcome.Continue) return outcome;
        } else {
          counts.disabled++;
          if (observer !== null) observer.leave(station, 'disabled');
        }
      }
    }
    return Outcome.Continue;
  }

  retire(station: LevoStation): Outcome {
    const { commit } = this;
    const { observer, core } = this.parts;
    this.committing = station;
    if (observer !== null) observer.leave(station, 'committed');
    if (station.kind === Kind.Serial) {
      core.executions++;
      return commit.serial(station.instruction);
    }
    core.reexecutions += station.executions - 1;
    if (isControl(station.kind)) this.train(station);
    if (station.kind === Kind.Store) {
      this.stores.add(station.memory.store1);
      this.stores.add(station.memory.store2);
    }
    station.fillRecord(commit.record);
    return commit.retire();
  }

  private train({ entry, instruction, nextPc }: LevoStation): void {
    const { core, counts } = this.parts;
    this.branches.train(entry.slot, instruction, nextPc);
    if (entry.redirected) this.recovery.policy.learn?.(entry, entry.predictedNext !== nextPc);
    if (entry.predictedNext === nextPc) {
      if (entry.redirected) counts.falseRedirects++;
      return;
    }
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
    if (!entry.redirected) counts.predicatedMispredictions++;
  }

  private shift(): void {
    const { window, clock, observer } = this.parts;
    this.dee.shift();
    const old = window.headUnit.memory.requests;
    window.shift();
    const { memory, registers } = window.headUnit;
    memory.stores.clear();
    // Requests from further down that were waiting for the data cache must not be lost with the old head.
    for (; old.length !== 0; old.pop()) {
      const { address, mask } = old.front();
      memory.requests.push(TransferKind.Request, address, 0, clock.now).mask = mask;
    }
    for (const { requests } = registers; requests.length !== 0; requests.pop()) {
      registers.request(requests.front().address, true, requests.front().group, clock.now);
    }
    if (window.loaded !== 0) this.recovery.refilling = Spent.Fetch;
    observer?.shift();
  }
}

import { Spent } from '../../../core/clock.js';
import { Outcome } from '../../../core/commit/commit-unit.js';
import type { FetchUnit } from '../../../core/fetch/fetch-unit.js';
import { Kind } from '../../../core/isa/instruction.js';
import { Dispatch, Full } from '../../core/dispatch.js';
import { Execution } from '../../core/execution.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { Recovery } from '../../core/recovery.js';
import { Retirement } from '../../core/retirement.js';
import type { StoreEntry } from '../../core/store-queue.js';
import { type Contexts, Fate } from './contexts.js';

/* What the stages must do when the window holds more than one path, whichever technique put them there. */

export abstract class MultipathDispatch extends Dispatch {
  constructor(
    parts: Parts,
    protected readonly contexts: Contexts,
  ) {
    super(parts);
  }

  /** Chooses the rename map of the operation's path, and enters it. */
  protected abstract enterOnPath(operation: Operation): void;

  protected override occupancy(): number {
    return super.occupancy() - this.contexts.holes;
  }

  protected override lacks(operation: Operation): Full {
    return this.contexts.isDead(operation) ? Full.None : super.lacks(operation);
  }

  protected override enter(operation: Operation): void {
    if (this.contexts.isDead(operation)) {
      this.contexts.holes++;
      operation.doneAt = this.parts.clock.now;
    } else this.enterOnPath(operation);
  }
}

/** A store reaches only the loads of its own path and of those that descend from it. */
export class MultipathExecution extends Execution {
  constructor(
    parts: Parts,
    protected readonly contexts: Contexts,
  ) {
    super(parts);
  }

  protected override supplierOf(load: Operation): StoreEntry | null {
    const { stores } = this.parts;
    let store = super.supplierOf(load);
    while (store !== null && store.position >= stores.committed && this.contexts.exclusive(store.operation, load))
      store = stores.find(load.address, load.instruction.bytes, store.position);
    return store;
  }

  protected override forward(store: StoreEntry, load: Operation): void {
    const { contexts } = this;
    if (store.position >= this.parts.stores.committed && contexts.isUndecided(store.operation, load))
      this.block(load, contexts.resolution);
    else super.forward(store, load);
  }

  /** The oldest stale load may be killed first, or be on another path than the rest: each needs its own report. */
  protected override violate(store: Operation, oldest: Operation): void {
    const { loads, stores, reports } = this.parts;
    let learnt = false;
    for (let load: Operation | null = oldest; load !== null; load = loads.findStale(store, load.loadPosition + 1)) {
      if (this.contexts.exclusive(store, load)) continue;
      if (!learnt) stores.sets.learn(store.instruction.pc, load.instruction.pc);
      learnt = true;
      reports.add(store, load);
    }
  }
}

export class MultipathRecovery extends Recovery {
  constructor(
    parts: Parts,
    fetch: FetchUnit<Operation>,
    protected readonly contexts: Contexts,
  ) {
    super(parts, fetch);
  }

  protected override squash(operation: Operation): void {
    const fate = this.contexts.fate[operation.slot];
    super.squash(operation);
    if (fate === Fate.Hole) this.contexts.holes--;
    // A hole has been counted already, and a select is no instruction.
    if (fate === Fate.Hole || fate === Fate.Select) this.parts.core.squashed--;
  }
}

export class MultipathRetirement extends Retirement {
  constructor(
    parts: Parts,
    recovery: Recovery,
    protected readonly contexts: Contexts,
  ) {
    super(parts, recovery);
  }

  override step(): Spent {
    const before = this.commit.instructions;
    const spent = super.step();
    return spent === Spent.Commit && this.commit.instructions === before ? Spent.Redirect : spent;
  }

  protected override retire(operation: Operation): Outcome {
    const { contexts } = this;
    if (!contexts.isDead(operation)) return super.retire(operation);
    const { renamer, loads, stores, observer } = this.parts;
    const { kind, destination } = operation.instruction;
    if (destination >= 0) renamer.free(operation.destination);
    if (kind === Kind.Load) loads.head++;
    else if (kind === Kind.Store) stores.commit();
    if (contexts.fate[operation.slot] === Fate.Hole) {
      contexts.holes--;
      this.room++;
    } else observer?.leave(operation, 'disabled');
    return Outcome.Continue;
  }
}

import type { Outcome } from '../../../core/commit/commit-unit.js';
import type { Counts } from '../../../core/counters.js';
import { Kind } from '../../../core/isa/instruction.js';
import { Dispatch, Full } from '../../core/dispatch.js';
import { Execution } from '../../core/execution.js';
import { FROM_MEMORY } from '../../core/load-queue.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { Recovery } from '../../core/recovery.js';
import { Retirement } from '../../core/retirement.js';
import type { Stages } from '../../core/stages.js';
import { syrantCounters } from '../counters.js';
import { SyrantFetch } from './fetch.js';
import { type Remains, Retention } from './retention.js';

/** What the stages share. */
interface Syrant {
  readonly fetch: SyrantFetch;
  readonly retention: Retention;
}

class SyrantExecution extends Execution {
  constructor(
    parts: Parts,
    private readonly retention: Retention,
  ) {
    super(parts);
  }

  /** Finishes an operation that has just been dispatched with the outcome that it had before. It takes no unit. */
  revive(operation: Operation, remains: Remains): void {
    const { loads, stores, clock } = this.parts;
    const { kind } = operation.instruction;
    operation.address = remains.address;
    operation.nextPc = remains.nextPc;
    operation.flags = remains.flags;
    operation.faulted = false;
    this.complete(operation, Math.max(remains.readyAt, clock.now + 1), remains.low, remains.high);
    if (kind === Kind.Load) loads.resolve(operation, this.supplierOf(operation)?.position ?? FROM_MEMORY);
    else if (kind === Kind.Store) stores.resolve(operation, clock.now);
    else if (kind >= Kind.Branch) this.verify(operation);
  }

  protected override finish(operation: Operation, readyAt: number, low: number, high: number): void {
    super.finish(operation, readyAt, low, high);
    this.retention.noteExecution(operation, readyAt);
  }

  protected override store(store: Operation): void {
    super.store(store);
    this.retention.noteStore(store);
  }
}

class SyrantDispatch extends Dispatch {
  private readonly registers: number;
  private readonly accesses: number;
  private readonly reuses: boolean;

  constructor(
    parts: Parts,
    private readonly syrant: Syrant,
    private readonly execution: SyrantExecution,
  ) {
    super(parts);
    const { config } = parts;
    this.registers = config['superscalar.registers'];
    this.accesses = config['superscalar.loadQueue'] + config['superscalar.storeQueue'];
    this.reuses = config['superscalar.syrant.reuse'];
  }

  /** Gaps take up entries and registers until the instructions before them have committed. */
  protected override lacks(operation: Operation): Full {
    const { queue } = this.parts;
    const { before } = this.syrant.fetch;
    const { kind, destination } = operation.instruction;
    const oldest = before[queue.head & queue.mask];
    const own = before[operation.slot];
    if (own.entries - oldest.entries >= this.window) return Full.Window;
    if (destination >= 0 && own.registers - oldest.registers >= this.registers) return Full.Registers;
    if (own.accesses - oldest.accesses >= this.accesses) {
      if (kind === Kind.Load) return Full.LoadQueue;
      if (kind === Kind.Store) return Full.StoreQueue;
    }
    return super.lacks(operation);
  }

  protected override enter(operation: Operation): void {
    const { fetch, retention } = this.syrant;
    const remains = retention.occupy(operation, fetch.before[operation.slot], this.reuses);
    super.enter(operation);
    if (remains === null) return;
    this.parts.scheduler.remove(operation);
    this.execution.revive(operation, remains);
  }
}

class SyrantRecovery extends Recovery {
  constructor(
    parts: Parts,
    private readonly syrant: Syrant,
  ) {
    super(parts, syrant.fetch);
  }

  override restart(): void {
    super.restart();
    this.syrant.retention.forgetAll();
  }

  protected override recover(culprit: Operation): void {
    if (culprit.instruction.kind === Kind.Branch) this.syrant.fetch.shadowWrongPath(culprit);
    super.recover(culprit);
  }

  protected override squash(operation: Operation): void {
    this.syrant.retention.retain(operation);
    super.squash(operation);
  }
}

class SyrantRetirement extends Retirement {
  private readonly counts: Counts<typeof syrantCounters>;

  constructor(
    parts: Parts,
    recovery: Recovery,
    private readonly syrant: Syrant,
  ) {
    super(parts, recovery);
    this.counts = parts.context.counters.of(syrantCounters);
  }

  protected override retire(operation: Operation): Outcome {
    const { fetch, retention } = this.syrant;
    this.counts.reused += retention.reused[operation.slot];
    if (operation.instruction.kind === Kind.Branch) fetch.train(operation);
    return super.retire(operation);
  }
}

/** SYRANT (Prémillieu 2013): both directions of a branch use equally many entries, so work past them outlives a flush. */
export function syrantStages(parts: Parts): Stages {
  const syrant = { fetch: new SyrantFetch(parts), retention: new Retention(parts) };
  const execution = new SyrantExecution(parts, syrant.retention);
  const recovery = new SyrantRecovery(parts, syrant);
  return {
    fetch: syrant.fetch,
    dispatch: new SyrantDispatch(parts, syrant, execution),
    execution,
    recovery,
    retirement: new SyrantRetirement(parts, recovery, syrant),
  };
}

import { bound } from '../../core/bound.js';
import { Spent } from '../../core/clock.js';
import { type CommitUnit, Outcome } from '../../core/commit/commit-unit.js';
import { Kind } from '../../core/isa/instruction.js';
import type { RenamePolicy, RetirePolicy } from '../policies.js';
import { type Operation, Role } from '../structures/operation.js';
import type { Parts } from '../structures/parts.js';
import { UNKNOWN } from '../structures/signal.js';
import type { Recovery } from './recovery.js';

/** Commits finished instructions in order. */
export class Retirement {
  protected readonly commit: CommitUnit;
  private readonly width: number;

  constructor(
    protected readonly parts: Parts,
    protected readonly policy: RetirePolicy,
    protected readonly renaming: RenamePolicy,
    private readonly recovery: Recovery,
  ) {
    this.commit = parts.context.commit;
    this.width = parts.config['superscalar.commitWidth'];
  }

  /** Retires what it can, and returns what the cycle is spent on. */
  readonly step = bound((): Spent => {
    const { queue, window, clock } = this.parts;
    const { head } = queue;
    const { instructions } = this.commit;
    let room = this.width;
    let outcome = Outcome.Continue;
    for (; room > 0 && outcome === Outcome.Continue && queue.head < queue.dispatched; queue.head++) {
      const operation = queue.at(queue.head);
      const { role, doneAt } = operation;
      if (doneAt === UNKNOWN || doneAt > clock.now) break;
      if (role === Role.Instruction) outcome = this.retire(operation);
      else this.retireExtra(operation);
      if (role !== Role.Hole) room--;
    }
    if (queue.head === head) return this.blame();
    if (outcome === Outcome.Restart) this.recovery.restart();
    // A cycle in which only extras retire is the price of a hard branch.
    return window.hasExtras && this.commit.instructions === instructions ? Spent.Redirect : Spent.Commit;
  });

  protected retire(operation: Operation): Outcome {
    const { core, observer } = this.parts;
    const { instruction } = operation;
    const { kind } = instruction;
    this.renaming.commit(operation);
    if (observer !== null) observer.leave(operation, 'committed');
    if (kind === Kind.Serial) {
      core.executions++;
      return this.commit.serial(instruction);
    }
    if (kind >= Kind.Branch) {
      this.policy.train(operation);
      this.score(operation);
    } else this.leaveQueue(kind);
    this.fillRecord(operation);
    return this.commit.retire();
  }

  private retireExtra(operation: Operation): void {
    const { window, renamer, observer } = this.parts;
    const { role } = operation;
    this.leaveQueue(operation.instruction.kind);
    if (role === Role.Hole) {
      window.holes--;
      return;
    }
    this.policy.retireExtra?.(operation);
    if (role === Role.Select) this.renaming.commit(operation);
    else {
      renamer.discard(operation);
      observer?.leave(operation, 'disabled');
    }
  }

  protected leaveQueue(kind: Kind): void {
    if (kind === Kind.Load) this.parts.loads.head++;
    else if (kind === Kind.Store) this.parts.stores.commit();
  }

  /** The next cycle in which the oldest instruction is known to finish, or `limit` if that comes first. */
  nextDue(limit: number): number {
    const { queue } = this.parts;
    const { doneAt } = queue.at(queue.head);
    return queue.head === queue.dispatched || doneAt === UNKNOWN ? limit : Math.min(limit, doneAt);
  }

  /** Registers are written once, so the sources still hold what the operation executed on. */
  protected fillRecord(operation: Operation): void {
    const { record } = this.commit;
    const { source1, source2, source3, destination } = operation;
    record.instruction = operation.instruction;
    record.low1 = source1.low;
    record.high1 = source1.high;
    record.low2 = source2.low;
    record.high2 = source2.high;
    record.low3 = source3.low;
    record.high3 = source3.high;
    record.low = destination.low;
    record.high = destination.high;
    record.address = operation.address;
    record.nextPc = operation.nextPc;
    record.flags = operation.flags;
    record.faulted = operation.faulted;
  }

  protected score({ instruction, nextPc, predictedNext, redirects }: Operation): void {
    const { core, clock } = this.parts;
    const mispredicted = nextPc !== predictedNext;
    if (mispredicted || redirects !== 0) clock.losses.branched(instruction, mispredicted, redirects, true);
    if (!mispredicted) return;
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
  }

  private blame(): Spent {
    const { queue, stores } = this.parts;
    if (queue.head === queue.dispatched) return stores.isFull() ? Spent.Memory : this.parts.refilling;
    const { instruction, address, doneAt } = queue.at(queue.head);
    const { kind } = instruction;
    if (kind === Kind.Serial) return Spent.Serial;
    if (kind !== Kind.Load) return Spent.Execute;
    // One that has not issued may be waiting for room among the misses.
    if (doneAt !== UNKNOWN) this.parts.clock.losses.awaitLoad(address);
    return Spent.Memory;
  }
}

import { Spent } from '../../core/clock.js';
import { type CommitUnit, Outcome } from '../../core/commit/commit-unit.js';
import { Kind } from '../../core/isa/instruction.js';
import type { Operation } from './operation.js';
import type { Parts } from './parts.js';
import type { Recovery } from './recovery.js';
import { UNKNOWN } from './signal.js';

/** Commits finished instructions in order. */
export class Retirement {
  protected readonly commit: CommitUnit;
  /** How many more may retire in this cycle. */
  protected room = 0;
  private readonly width: number;

  constructor(
    protected readonly parts: Parts,
    private readonly recovery: Recovery,
  ) {
    this.commit = parts.context.commit;
    this.width = parts.config['superscalar.commitWidth'];
  }

  /** Commits what it can, and returns what the cycle is spent on. */
  step(): Spent {
    const { queue, clock } = this.parts;
    const first = queue.head;
    for (this.room = this.width; this.room > 0 && queue.head < queue.dispatched; this.room--) {
      const operation = queue.at(queue.head);
      if (operation.doneAt === UNKNOWN || operation.doneAt > clock.now) break;
      const outcome = this.retire(operation);
      queue.head++;
      if (outcome === Outcome.Continue) continue;
      if (outcome === Outcome.Restart) this.recovery.restart();
      return Spent.Commit;
    }
    if (queue.head === first) return this.blame();
    return Spent.Commit;
  }

  protected retire(operation: Operation): Outcome {
    const { renamer, loads, stores, core, observer } = this.parts;
    const { instruction } = operation;
    const { kind } = instruction;
    renamer.commit(operation);
    if (observer !== null) observer.leave(operation, 'committed');
    if (kind >= Kind.Load) {
      if (kind === Kind.Load) loads.head++;
      else if (kind === Kind.Store) stores.commit();
      else if (kind !== Kind.Serial) {
        this.train(operation);
        this.score(operation);
      } else {
        core.executions++;
        return this.commit.serial(instruction);
      }
    }
    this.fillRecord(operation);
    return this.commit.retire();
  }

  /** The next cycle in which the oldest instruction is known to finish, or `limit` if that comes first. */
  nextDue(limit: number): number {
    const { queue } = this.parts;
    const { doneAt } = queue.at(queue.head);
    return queue.head === queue.dispatched || doneAt === UNKNOWN ? limit : Math.min(limit, doneAt);
  }

  /** Registers are written once, so the sources still hold what the operation executed on. */
  private fillRecord(operation: Operation): void {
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

  protected train({ slot, instruction, nextPc }: Operation): void {
    this.parts.branches.train(slot, instruction, nextPc);
  }

  private score({ instruction, nextPc, predictedNext }: Operation): void {
    const { core } = this.parts;
    if (nextPc === predictedNext) return;
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
  }

  private blame(): Spent {
    const { queue, stores } = this.parts;
    if (queue.head === queue.dispatched) return stores.isFull() ? Spent.Memory : this.parts.refilling;
    const { kind } = queue.at(queue.head).instruction;
    if (kind === Kind.Serial) return Spent.Serial;
    return kind === Kind.Load ? Spent.Memory : Spent.Execute;
  }
}

import { Spent } from '../../core/clock.js';
import type { FetchUnit } from '../../core/fetch/fetch-unit.js';
import { Kind } from '../../core/isa/instruction.js';
import type { Dispatch } from './dispatch.js';
import type { Operation } from './operation.js';
import type { Parts } from './parts.js';

/** Turns the machine round after a misprediction or a load that went too early. */
export class Recovery {
  /** What an empty window is blamed on. */
  refilling = Spent.Fetch;
  /** Mispredicted branches and stale loads, in the order reported, and when each report reaches fetch. */
  private readonly reports: Operation[] = [];
  private readonly dueAt: number[] = [];
  private count = 0;
  private readonly delay: number;
  private readonly squashWidth: number;

  constructor(
    private readonly parts: Parts,
    private readonly fetch: FetchUnit<Operation>,
    private readonly dispatch: Dispatch,
  ) {
    this.delay = parts.config['superscalar.redirectDelay'];
    this.squashWidth = parts.config['superscalar.squashWidth'];
  }

  /** `finder` has just issued and shown `culprit` to be wrong. It does not commit before that is put right. */
  report(finder: Operation, culprit: Operation): void {
    const dueAt = this.parts.clock.now + 1 + this.delay;
    finder.doneAt = Math.max(finder.doneAt, dueAt);
    this.reports[this.count] = culprit;
    this.dueAt[this.count++] = dueAt;
  }

  /** Returns whether it acted. */
  step(): boolean {
    const { now } = this.parts.clock;
    if (this.count === 0 || this.dueAt[0] > now) return false;
    do {
      const culprit = this.reports[0];
      this.withdraw(culprit);
      this.flush(culprit);
    } while (this.count !== 0 && this.dueAt[0] <= now);
    return true;
  }

  /** The next cycle in which a report is due, or `limit` if that comes first. */
  nextDue(limit: number): number {
    return this.count === 0 ? limit : Math.min(limit, this.dueAt[0]);
  }

  /** Discards what follows a branch or jump, or a load and what follows it. */
  flush(culprit: Operation): void {
    const { queue } = this.parts;
    const isLoad = culprit.instruction.kind === Kind.Load;
    this.announceRedirect(culprit);
    this.squashFrom(queue.positionOf(culprit) + (isLoad ? 0 : 1));
    if (isLoad) this.fetch.refetch(culprit);
    else this.fetch.redirect(culprit, culprit.nextPc);
  }

  announceRedirect(culprit: Operation): void {
    const { core, counts, observer } = this.parts;
    const isLoad = culprit.instruction.kind === Kind.Load;
    core.redirects++;
    if (isLoad) counts.orderViolations++;
    this.refilling = Spent.Redirect;
    observer?.redirect(culprit, isLoad ? culprit.instruction.pc : culprit.nextPc);
  }

  /** Empties the machine, and starts from the guest's state. */
  restart(): void {
    const { queue, renamer, context } = this.parts;
    this.squashFrom(queue.head);
    renamer.reload(context.guest.hart);
    this.fetch.restart();
    this.refilling = Spent.Serial;
  }

  squashFrom(position: number): void {
    const { queue, clock } = this.parts;
    const squashed = queue.dispatched - position;
    if (this.squashWidth !== 0) this.dispatch.stalledUntil = clock.now + Math.ceil(squashed / this.squashWidth);
    for (; queue.dispatched > position; queue.dispatched--) this.squash(queue.at(queue.dispatched - 1));
  }

  /** Takes back the youngest operation in the window. */
  squash(operation: Operation): void {
    const { scheduler, renamer, loads, stores, core, observer } = this.parts;
    const { kind } = operation.instruction;
    core.squashed++;
    scheduler.remove(operation);
    renamer.undo(operation);
    if (kind === Kind.Load) loads.tail--;
    else if (kind === Kind.Store) stores.squashYoungest();
    if (this.count !== 0) this.withdraw(operation);
    if (observer !== null) observer.leave(operation, 'squashed');
  }

  /** Drops the reports about an operation. */
  withdraw(operation: Operation): void {
    const { reports, dueAt } = this;
    let kept = 0;
    for (let at = 0; at < this.count; at++) {
      if (reports[at] === operation) continue;
      reports[kept] = reports[at];
      dueAt[kept++] = dueAt[at];
    }
    this.count = kept;
  }
}

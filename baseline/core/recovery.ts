import { Spent } from '../../core/clock.js';
import type { FetchUnit } from '../../core/fetch/fetch-unit.js';
import { Kind } from '../../core/isa/instruction.js';
import type { Operation } from './operation.js';
import type { Parts } from './parts.js';

/** Turns the machine round after a misprediction or a load that went too early. */
export class Recovery {
  private readonly squashWidth: number;

  constructor(
    protected readonly parts: Parts,
    private readonly fetch: FetchUnit<Operation>,
  ) {
    this.squashWidth = parts.config['superscalar.squashWidth'];
  }

  /** Returns whether it acted. */
  step(): boolean {
    const { reports } = this.parts;
    if (!reports.isDue()) return false;
    while (reports.isDue()) this.recover(reports.take());
    return true;
  }

  /** Empties the machine, and starts from the guest's state. */
  restart(): void {
    const { parts } = this;
    this.squashFrom(parts.queue.head);
    parts.renamer.reload(parts.context.guest.hart);
    this.fetch.restart();
    parts.refilling = Spent.Serial;
  }

  /** Discards what follows a branch or jump, or a load and what follows it. */
  protected recover(culprit: Operation): void {
    const isLoad = culprit.instruction.kind === Kind.Load;
    this.announceRedirect(culprit);
    this.squashFrom(this.parts.queue.positionOf(culprit) + (isLoad ? 0 : 1));
    if (isLoad) this.fetch.refetch(culprit);
    else this.fetch.redirect(culprit, culprit.nextPc);
  }

  protected announceRedirect(culprit: Operation): void {
    const { parts } = this;
    const isLoad = culprit.instruction.kind === Kind.Load;
    parts.core.redirects++;
    if (isLoad) parts.counts.orderViolations++;
    parts.refilling = Spent.Redirect;
    parts.observer?.redirect(culprit, isLoad ? culprit.instruction.pc : culprit.nextPc);
  }

  /** Holds dispatch up for as long as it takes to remove so many instructions. */
  protected chargeSquash(count: number): void {
    const { parts, squashWidth } = this;
    if (squashWidth !== 0) parts.squashingUntil = parts.clock.now + Math.ceil(count / squashWidth);
  }

  /** Takes back the youngest operation in the window. */
  protected squash(operation: Operation): void {
    const { scheduler, renamer, loads, stores, reports, core, observer } = this.parts;
    const { kind } = operation.instruction;
    core.squashed++;
    scheduler.remove(operation);
    renamer.undo(operation);
    if (kind === Kind.Load) loads.tail--;
    else if (kind === Kind.Store) stores.squashYoungest();
    reports.withdraw(operation);
    if (observer !== null) observer.leave(operation, 'squashed');
  }

  private squashFrom(position: number): void {
    const { queue } = this.parts;
    this.chargeSquash(queue.dispatched - position);
    for (; queue.dispatched > position; queue.dispatched--) this.squash(queue.at(queue.dispatched - 1));
  }
}

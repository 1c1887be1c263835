import { bound } from '../core/bound.js';
import { Spent } from '../core/clock.js';
import type { Layout } from '../core/events.js';
import type { Machine } from '../core/machine.js';
import type { Hints } from '../core/predict/hints.js';
import { hex } from '../core/program/symbols.js';
import type { Dispatch } from './stages/dispatch.js';
import type { Execution } from './stages/execution.js';
import type { Fetch } from './stages/fetch.js';
import type { Recovery } from './stages/recovery.js';
import type { Retirement } from './stages/retirement.js';
import type { Stages } from './stages/stages.js';
import type { Parts } from './structures/parts.js';
import { UNKNOWN } from './structures/signal.js';

const LONGEST_IDLE_RUN = 256;

/** A conventional out-of-order core: renaming, one issue queue, a reorder buffer, and load and store queues. */
export class Superscalar implements Machine {
  readonly layout: Layout;
  private readonly fetch: Fetch;
  private readonly dispatch: Dispatch;
  private readonly execution: Execution;
  private readonly recovery: Recovery;
  private readonly retirement: Retirement;

  constructor(
    private readonly parts: Parts,
    stages: Stages,
    readonly hints: Hints | undefined,
  ) {
    this.fetch = stages.fetch;
    this.dispatch = stages.dispatch;
    this.execution = stages.execution;
    this.recovery = stages.recovery;
    this.retirement = stages.retirement;
    this.layout = {
      style: 'superscalar',
      columns: 1,
      groupsPerColumn: 1,
      stationsPerGroup: parts.config['superscalar.window'],
      groupsPerSegment: 1,
      deeColumns: 0,
    };
    this.recovery.restart();
    parts.refilling = Spent.Fetch;
  }

  /** Stages run from back to front, so that each sees the room that the one after it has just made. */
  readonly step = bound((): void => {
    const { clock, queue, stores, observer } = this.parts;
    const { recovery, retirement, execution, dispatch, fetch } = this;
    const { head } = queue;
    if (observer !== null) observer.beginCycle();
    const recovered = recovery.step();
    const spent = retirement.step();
    const issued = execution.step();
    const drained = stores.drain(clock.now);
    const dispatched = dispatch.step();
    if (dispatched) this.parts.refilling = Spent.Fetch;
    fetch.step();
    if (observer !== null) observer.endCycle();

    const moved = recovered || queue.head !== head || issued || drained || dispatched;
    const cycles = moved || observer !== null ? 1 : this.idleCycles();
    dispatch.account(cycles);
    clock.tick(spent, cycles);
  });

  /** After a cycle in which nothing moved, how many go by until something could. */
  private idleCycles(): number {
    const { clock, scheduler, stores } = this.parts;
    const { recovery, retirement, dispatch, fetch } = this;
    let next = fetch.nextDue(clock.now + LONGEST_IDLE_RUN);
    next = dispatch.nextDue(next);
    next = recovery.nextDue(next);
    next = retirement.nextDue(next);
    return scheduler.nextDue(stores.nextDue(next)) - clock.now;
  }

  describeHead(): string {
    const { queue, context } = this.parts;
    if (queue.head === queue.dispatched) return 'the window is empty';
    const { instruction, doneAt, pending } = queue.at(queue.head);
    const state = doneAt === UNKNOWN ? `not issued, waiting for ${pending} inputs` : `done in cycle ${doneAt}`;
    return `oldest in the window: ${hex(instruction.pc)} ${context.guest.isa.disassemble(instruction)} (${state})`;
  }
}

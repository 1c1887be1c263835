import { Spent } from '../../core/clock.js';
import type { Layout } from '../../core/events.js';
import { FetchUnit } from '../../core/fetch/fetch-unit.js';
import type { Machine, MachineContext } from '../../core/machine.js';
import { hex } from '../../core/program/symbols.js';
import type { SuperscalarConfig } from '../parameters.js';
import { Dispatch } from './dispatch.js';
import { Execution } from './execution.js';
import type { Operation } from './operation.js';
import { Parts } from './parts.js';
import { Recovery } from './recovery.js';
import { Retirement } from './retirement.js';
import { UNKNOWN } from './signal.js';

const LONGEST_IDLE_RUN = 256;

/** A conventional out-of-order core: renaming, one issue queue, a reorder buffer, and load and store queues. */
export class Superscalar implements Machine {
  readonly layout: Layout;
  private readonly parts: Parts;
  private readonly fetch: FetchUnit<Operation>;
  private readonly dispatch: Dispatch;
  private readonly execution: Execution;
  private readonly recovery: Recovery;
  private readonly retirement: Retirement;

  constructor(config: SuperscalarConfig, context: MachineContext) {
    const parts = new Parts(config, context);
    this.parts = parts;
    this.fetch = new FetchUnit(config, context, parts.queue, parts.memory, parts.branches);
    this.dispatch = new Dispatch(parts);
    this.recovery = new Recovery(parts, this.fetch, this.dispatch);
    this.execution = new Execution(parts, this.recovery);
    this.retirement = new Retirement(parts, this.recovery);
    this.layout = {
      style: 'superscalar',
      columns: 1,
      groupsPerColumn: 1,
      stationsPerGroup: config['superscalar.window'],
      groupsPerSegment: 1,
      deeColumns: 0,
    };
    this.recovery.restart();
    this.recovery.refilling = Spent.Fetch;
  }

  /** Stages run from back to front, so that each sees the room that the one after it has just made. */
  step(): void {
    const { clock, scheduler, stores, observer } = this.parts;
    if (observer !== null) observer.beginCycle();
    const recovered = this.recovery.step();
    const spent = this.retirement.step();
    const issued = scheduler.select(this.execution);
    const drained = stores.drain(clock.now);
    const dispatched = this.dispatch.step();
    if (dispatched) this.recovery.refilling = Spent.Fetch;
    this.fetch.step();
    if (observer !== null) observer.endCycle();

    const moved = recovered || spent === Spent.Commit || issued || drained || dispatched;
    const cycles = moved || observer !== null ? 1 : this.idleCycles();
    this.dispatch.account(cycles);
    clock.tick(spent, cycles);
  }

  /** After a cycle in which nothing moved, how many go by until something could. */
  private idleCycles(): number {
    const { clock, scheduler, stores } = this.parts;
    let next = Math.min(this.fetch.wakesAt(), clock.now + LONGEST_IDLE_RUN);
    next = this.dispatch.nextDue(next);
    next = this.recovery.nextDue(next);
    next = this.retirement.nextDue(next);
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

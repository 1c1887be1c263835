import { Arena } from '../core/arena/arena.js';
import { bound } from '../core/bound.js';
import { Spent } from '../core/clock.js';
import type { Layout } from '../core/events.js';
import type { Machine, MachineContext } from '../core/machine.js';
import { describeStation } from '../core/station/describe.js';
import { Backwarding } from './backwarding.js';
import { Dispatch } from './dispatch.js';
import { Execution } from './execution.js';
import { Forwarding } from './forwarding.js';
import { NEVER } from './load-store-queue.js';
import type { OptiflowConfig } from './parameters.js';
import { Parts } from './parts.js';
import { stations } from './records.js';
import { Recovery } from './recovery.js';
import { Retirement } from './retirement.js';

/** The OpTiFlow of Morano (2007, chapter 4), cycle by cycle and transfer by transfer. */
export class Optiflow implements Machine {
  readonly arena = new Arena();
  readonly layout: Layout;
  readonly parts: Parts;
  readonly retirement: Retirement;
  private readonly recovery: Recovery;
  private readonly execution: Execution;
  private readonly forwarding: Forwarding;
  private readonly backwarding: Backwarding;
  private readonly dispatch: Dispatch;
  private readonly bypasses: boolean;

  constructor(config: OptiflowConfig, context: MachineContext) {
    const parts = new Parts(config, context);
    this.parts = parts;
    this.recovery = new Recovery(parts);
    this.retirement = new Retirement(parts, context.commit, this.recovery);
    this.execution = new Execution(parts, context.commit);
    this.forwarding = new Forwarding(parts);
    this.backwarding = new Backwarding(parts);
    this.dispatch = new Dispatch(parts, this.backwarding);
    this.bypasses = config['optiflow.busDelay'] === 0;
    this.layout = optiflowLayout(config);
    this.recovery.restart(Spent.Fetch);
  }

  readonly step = bound((): void => {
    const { clock, buses, fetch } = this.parts;
    this.arena.enter();
    const spent = this.retirement.step();
    const completed = this.execution.complete();
    const redirected = this.recovery.step();
    buses.topology.open();
    const worked = this.bypasses === true ? this.transferThenIssue() : this.issueAndTransfer();
    const dispatched = this.dispatch.step();
    fetch.step();

    const moved = completed || worked || dispatched || spent === Spent.Commit || redirected;
    const cycles = moved ? 1 : this.idleCycles();
    buses.counts.registerSlots += cycles * buses.topology.width(1);
    clock.tick(spent, cycles);
  });

  /** What crosses a bus in this cycle is acted upon in the next. Returns whether anybody wanted anything. */
  private issueAndTransfer(): boolean {
    this.parts.accesses.step(this.parts.clock.now);
    const issued = this.execution.issue();
    const forwarded = this.forwarding.arbitrate();
    const requested = this.backwarding.step();
    this.forwarding.deliver();
    return issued || forwarded || requested;
  }

  /** With buses that take no time, an answer follows its request at once, and a load's result follows its bytes. */
  private transferThenIssue(): boolean {
    const { forwarding } = this;
    const requested = this.backwarding.step();
    this.parts.accesses.step(this.parts.clock.now);
    const forwarded = forwarding.arbitrate();
    forwarding.deliver();
    forwarding.arbitrate();
    forwarding.deliver();
    return this.execution.issue() || forwarded || requested;
  }

  /** After a cycle in which nothing moved, how many go by until the memory system or fetch could change that. */
  private idleCycles(): number {
    const { clock, accesses, fetch, buses, observer } = this.parts;
    if (observer !== null || buses.gate !== null || this.retirement.storeWaits) return 1;
    const next = Math.min(accesses.nextReadAt, accesses.nextReplyAt, fetch.wakesAt(), this.dispatch.wakesAt());
    return next === NEVER || next <= clock.now ? 1 : (next - clock.now) | 0;
  }

  describeHead(): string {
    const { window, instructions, guest } = this.parts;
    this.arena.enter();
    if (window.isEmpty()) return 'the window is empty';
    const head = window.oldest();
    return describeStation(head, instructions[stations.slot[head]], guest.isa, -window.head);
  }
}

export function optiflowLayout(config: OptiflowConfig): Layout {
  const size = config['optiflow.stations'];
  return {
    style: 'optiflow',
    columns: 1,
    groupsPerColumn: size,
    stationsPerGroup: 1,
    groupsPerSegment: size,
    deeColumns: 0,
  };
}

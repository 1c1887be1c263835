import { bound } from '../../../core/bound.js';
import { Purpose } from '../../../core/guards/converted.js';
import { type Instruction, isAccess, Kind, NO_REGISTER, REGISTERS } from '../../../core/isa/instruction.js';
import { Full } from '../../policies.js';
import { Dispatch } from '../../stages/dispatch.js';
import type { Execution } from '../../stages/execution.js';
import { placeholder, Role } from '../../structures/operation.js';
import type { Signal } from '../../structures/signal.js';
import type { GuardPolicy, GuardRenaming } from '../policy.js';
import { type GuardedOperation, Route } from '../structures/guarded-operation.js';
import type { GuardedParts } from '../structures/guarded-parts.js';

/** For each register, an operation that reads and writes it. */
const MOVES: readonly Instruction[] = Array.from({ length: REGISTERS }, (_, register) =>
  Object.assign(placeholder(Kind.Alu), { source1: register, destination: register }),
);

/** Sends each operation by the route that the policy chooses, and injects selects. */
export class GuardedDispatch extends Dispatch {
  declare protected readonly parts: GuardedParts;
  /** The two parts of a split operation enter together, so the second may take a slot of the next cycle. */
  private borrowed = 0;
  private stalled = false;
  /** A machine with no room for two operations cannot split one. */
  private readonly maySplit: boolean;
  private readonly moveBranch: (from: number, to: number) => void;

  constructor(
    parts: GuardedParts,
    private readonly guards: GuardPolicy,
    private readonly renaming: GuardRenaming,
    execution: Execution,
  ) {
    super(parts, renaming, execution);
    const { config } = parts;
    this.maySplit = Math.min(config['superscalar.window'], config['superscalar.registers'], this.issueQueue) > 1;
    this.moveBranch = (from, to) => parts.branches.move(from, to);
  }

  override readonly step = bound((): boolean => {
    const { queue, clock, squashingUntil } = this.parts;
    const { borrowed } = this;
    const first = queue.dispatched;
    const end = clock.now < squashingUntil ? first : first + this.width - borrowed;
    this.full = Full.None;
    this.stalled = false;
    while (queue.dispatched < end && queue.dispatched < queue.fetched) {
      const operation = queue.at(queue.dispatched);
      if (operation.arrivesAt > clock.now || !this.admit(operation)) break;
    }
    this.borrowed = Math.max(0, queue.dispatched - Math.max(first, end));
    return queue.dispatched !== first || borrowed !== 0;
  });

  override account(cycles: number): void {
    super.account(cycles);
    if (this.stalled) this.parts.guarding.stalls += cycles;
  }

  /** Dispatches the operation, or a select that it needs first. Returns false if neither can go. */
  private admit(operation: GuardedOperation): boolean {
    const { guards } = this;
    const { guard, converted } = operation;
    this.stalled = guard !== null && guards.holds?.(operation) === true;
    if (this.stalled) return false;
    operation.takeRoute(guard === null ? Route.Ordinary : this.routeOf(operation));
    if (converted !== null)
      operation.instruction = operation.route === Route.Dropped ? converted.blank : converted.instruction;

    const register = guards.selectBefore?.(operation) ?? NO_REGISTER;
    if (register !== NO_REGISTER) this.full = this.lacksFor(1);
    else this.full = this.lacks(operation) || (operation.route === Route.Split ? this.lacksFor(2) : Full.None);
    if (this.full !== Full.None) return false;
    this.pass(register === NO_REGISTER ? operation : this.inject(register, operation));
    if (register === NO_REGISTER && operation.route === Route.Split) this.passSecondPart(operation);
    return true;
  }

  private routeOf(operation: GuardedOperation): Route {
    const purpose = operation.converted?.purpose;
    if (purpose === Purpose.Compare || purpose === Purpose.Exit) return Route.Conditional;
    const route = this.guards.route(operation);
    return route === Route.Split && !this.maySplit ? Route.Conditional : route;
  }

  /** A dropped operation needs no entry of the issue queue. */
  protected override lacks(operation: GuardedOperation): Full {
    const full = super.lacks(operation);
    return full === Full.IssueQueue && operation.route === Route.Dropped ? Full.None : full;
  }

  protected override hasRegister(operation: GuardedOperation): boolean {
    return super.hasRegister(operation) || this.renaming.hasRegister?.(operation) === true;
  }

  /** What is missing for so many operations that each write a register. */
  private lacksFor(count: number): Full {
    const { queue, config, scheduler, renamer } = this.parts;
    if (queue.dispatched - queue.head + count > config['superscalar.window']) return Full.Window;
    if (scheduler.occupied + count > this.issueQueue) return Full.IssueQueue;
    return renamer.spares < count ? Full.Registers : Full.None;
  }

  private pass(operation: GuardedOperation): void {
    this.enter(operation);
    this.parts.queue.dispatched++;
  }

  /** A select, which is the next to be dispatched. */
  private inject(register: number, { predicates }: GuardedOperation): GuardedOperation {
    const { queue } = this.parts;
    const select = queue.insert(queue.dispatched, MOVES[register], this.moveBranch);
    select.reset(Role.Select);
    select.converted = null;
    select.predicates = predicates;
    select.takeRoute(Route.Ordinary);
    return select;
  }

  private passSecondPart(first: GuardedOperation): void {
    const move = this.inject(first.instruction.destination, first);
    move.guard = first.guard;
    move.side = first.side;
    move.takeRoute(Route.Conditional);
    this.policy.rename(move);
    move.old = first.old;
    this.schedule(move);
    this.parts.queue.dispatched++;
  }

  protected override schedule(operation: GuardedOperation): void {
    const { guards } = this;
    const { wakeup, clock } = this.parts;
    const { kind } = operation.instruction;
    if (kind === Kind.Serial || (guards.schedule === undefined && operation.guard === null)) {
      super.schedule(operation);
      return;
    }
    if (isAccess(kind)) this.enqueueAccess(operation);
    if (guards.schedule === undefined) wakeup.enter(operation, clock.now + 1);
    else guards.schedule(operation, wakeup.inputsOf(operation));
  }

  protected override enqueueAccess(access: GuardedOperation): Signal {
    access.afterStore = super.enqueueAccess(access);
    return access.afterStore;
  }
}

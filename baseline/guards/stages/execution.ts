import { NEITHER, Purpose, sideTaken } from '../../../core/guards/converted.js';
import { Kind } from '../../../core/isa/instruction.js';
import { pipelinedKind } from '../../../core/units/function-units.js';
import type { ExecutePolicy, MemoryOrderPolicy } from '../../policies.js';
import { Execution } from '../../stages/execution.js';
import type { PhysicalRegister } from '../../structures/signal.js';
import type { GuardPolicy, Units } from '../policy.js';
import { type GuardedOperation, Route } from '../structures/guarded-operation.js';
import type { GuardedParts } from '../structures/guarded-parts.js';
import type { Predicate } from '../structures/predicate.js';
import type { GuardedRecovery } from './recovery.js';

/** Executes compares, exits and conditional moves, and leaves the rest to the plain stage. */
export class GuardedExecution extends Execution implements Units {
  declare protected readonly parts: GuardedParts;

  constructor(
    parts: GuardedParts,
    execute: ExecutePolicy,
    order: MemoryOrderPolicy,
    private readonly guards: GuardPolicy,
    private readonly recovery: GuardedRecovery,
  ) {
    super(parts, execute, order);
  }

  override step(): boolean {
    const anyReady = super.step();
    this.guards.afterIssue?.();
    return anyReady;
  }

  override issue(operation: GuardedOperation): boolean {
    return this.guards.issue?.(operation, this) ?? this.perform(operation);
  }

  perform(operation: GuardedOperation): boolean {
    const purpose = operation.converted?.purpose;
    if (operation.route === Route.Conditional) operation.enabled = operation.guardIsTrue();
    if (operation.defines !== null) return this.compare(operation, operation.defines);
    if (purpose === Purpose.Exit) return this.exit(operation);
    if (!operation.enabled) return this.nullify(operation);
    return purpose === Purpose.Padding ? this.copy(operation, operation.source1) : this.execute(operation);
  }

  copy(operation: GuardedOperation, source: PhysicalRegister): boolean {
    if (!this.start(operation, Kind.Alu)) return false;
    this.finish(operation, this.parts.clock.now + this.units.latency[Kind.Alu], source.low, source.high);
    this.parts.observer?.copied(operation, source);
    return true;
  }

  waste(operation: GuardedOperation): boolean {
    return this.start(operation, pipelinedKind(operation.instruction.kind));
  }

  protected override finish(operation: GuardedOperation, readyAt: number, low: number, high: number): void {
    operation.executions++;
    super.finish(operation, readyAt, low, high);
    this.guards.executed?.(operation, readyAt);
  }

  private start(operation: GuardedOperation, kind: Kind): boolean {
    const { scheduler, clock } = this.parts;
    if (!this.units.claim(kind, clock.now)) return false;
    scheduler.release(operation);
    return true;
  }

  /** Whatever its kind, it is a move in an integer unit, and touches no memory. */
  private nullify(operation: GuardedOperation): boolean {
    const { stores, clock } = this.parts;
    if (!this.copy(operation, operation.old)) return false;
    if (operation.instruction.kind === Kind.Store) stores.cancel(operation, clock.now);
    return true;
  }

  /** It takes a cycle, as the branch did. */
  private compare(compare: GuardedOperation, predicate: Predicate): boolean {
    const { datapath } = this;
    const { scheduler, clock } = this.parts;
    const { instruction, source1, source2 } = compare;
    if (!this.start(compare, Kind.Branch)) return false;
    datapath.execute(instruction, source1.low, source1.high, source2.low, source2.high, 0, 0);
    compare.nextPc = datapath.nextPc;
    predicate.outcome = compare.enabled ? sideTaken(instruction, compare.nextPc) : NEITHER;
    scheduler.announce(predicate, clock.now + 1);
    this.finish(compare, clock.now + 1, 0, 0);
    this.parts.listener?.compareExecuted(compare, predicate.outcome, clock.now + 1);
    this.recovery.report(compare, predicate);
    return true;
  }

  private exit(exit: GuardedOperation): boolean {
    if (!this.start(exit, Kind.Branch)) return false;
    exit.nextPc = exit.enabled ? exit.instruction.target : exit.instruction.fallThrough;
    this.finish(exit, this.parts.clock.now + 1, 0, 0);
    this.policy.resolve(exit);
    return true;
  }
}

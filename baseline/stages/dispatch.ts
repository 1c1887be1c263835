import { bound } from '../../core/bound.js';
import { Kind } from '../../core/isa/instruction.js';
import { superscalarCounters } from '../counters.js';
import { Full, type RenamePolicy } from '../policies.js';
import { type Operation, Role, ZERO } from '../structures/operation.js';
import type { Parts } from '../structures/parts.js';
import { type Signal, UNKNOWN } from '../structures/signal.js';
import type { Execution } from './execution.js';

/** A serial instruction acts at the head, and no sooner than an ordinary one could commit. */
const SERIAL_CYCLES = 2;

const COUNTER_OF: Record<Exclude<Full, Full.None>, keyof typeof superscalarCounters.counters> = {
  [Full.Window]: 'windowFull',
  [Full.IssueQueue]: 'issueQueueFull',
  [Full.LoadQueue]: 'loadQueueFull',
  [Full.StoreQueue]: 'storeQueueFull',
  [Full.Registers]: 'registersFull',
};

/** Renames instructions in order, and gives each its places in the window and the queues. */
export class Dispatch {
  protected full = Full.None;
  protected readonly width: number;
  protected readonly issueQueue: number;
  private readonly splitStores: boolean;
  /** Cycles, by `Full`. */
  private readonly stalls: Float64Array;

  constructor(
    protected readonly parts: Parts,
    protected readonly policy: RenamePolicy,
    private readonly execution: Execution,
  ) {
    const { config } = parts;
    this.width = config['superscalar.dispatchWidth'];
    this.issueQueue = config['superscalar.issueQueue'];
    this.splitStores = config['superscalar.splitStores'];
    this.stalls = parts.context.counters.tally(superscalarCounters, COUNTER_OF);
  }

  /** Returns whether anything was dispatched. */
  readonly step = bound((): boolean => {
    const { queue, clock, squashingUntil } = this.parts;
    const first = queue.dispatched;
    const end = clock.now < squashingUntil ? first : Math.min(queue.fetched, first + this.width);
    let full = Full.None;
    for (; queue.dispatched < end; queue.dispatched++) {
      const operation = queue.at(queue.dispatched);
      if (operation.arrivesAt > clock.now) break;
      if (operation.role === Role.Hole) {
        this.passHole(operation);
        continue;
      }
      full = this.lacks(operation);
      if (full !== Full.None) break;
      this.enter(operation);
    }
    this.full = full;
    return queue.dispatched !== first;
  });

  protected lacks(operation: Operation): Full {
    const { window, scheduler, loads, stores } = this.parts;
    const { kind, destination } = operation.instruction;
    const forPolicy = this.policy.lacks?.(operation) ?? Full.None;
    if (forPolicy !== Full.None) return forPolicy;
    if (window.isFull()) return Full.Window;
    if (scheduler.occupied >= this.issueQueue) return Full.IssueQueue;
    if (destination >= 0 && !this.hasRegister(operation)) return Full.Registers;
    if (kind === Kind.Load && loads.isFull()) return Full.LoadQueue;
    return kind === Kind.Store && stores.isFull() ? Full.StoreQueue : Full.None;
  }

  protected hasRegister(_writer: Operation): boolean {
    return this.parts.renamer.hasSpare();
  }

  private passHole(hole: Operation): void {
    this.parts.window.holes++;
    hole.doneAt = this.parts.clock.now;
  }

  /** Renames an operation, and enters it in the window and the queues. */
  protected enter(operation: Operation): void {
    const { core, observer } = this.parts;
    this.policy.rename(operation);
    operation.doneAt = UNKNOWN;
    if (operation.role === Role.Instruction) {
      core.dispatched++;
      if (observer !== null) observer.dispatch(operation);
    }
    this.schedule(operation);
  }

  protected schedule(operation: Operation): void {
    const { scheduler, clock } = this.parts;
    const { kind } = operation.instruction;
    let { source2, source3 } = operation;
    if (kind === Kind.Load || kind === Kind.Store) {
      source3 = this.enqueueAccess(operation);
      if (this.splitStores) source2 = ZERO;
    }
    const kept = this.policy.keptResult?.(operation) ?? null;
    if (kept !== null) this.execution.reuse(operation, kept);
    else if (kind === Kind.Serial) operation.doneAt = clock.now + SERIAL_CYCLES;
    else scheduler.insert(operation, operation.source1, source2, source3);
  }

  /** Returns the store that it is predicted to have to wait for. */
  protected enqueueAccess(access: Operation): Signal {
    const { loads, stores } = this.parts;
    access.loadPosition = loads.tail;
    access.storePosition = stores.tail;
    if (access.instruction.kind === Kind.Store) return stores.add(access);
    loads.add(access);
    return stores.sets.dispatch(access.instruction.pc, null);
  }

  /** Charges cycles to whatever stopped the latest `step`. */
  account(cycles: number): void {
    this.stalls[this.full] += cycles;
  }

  /** The next cycle in which an instruction reaches dispatch, or `limit` if that comes first. */
  nextDue(limit: number): number {
    const { queue } = this.parts;
    if (this.full !== Full.None || queue.dispatched === queue.fetched) return limit;
    return Math.min(limit, Math.max(this.parts.squashingUntil, queue.at(queue.dispatched).arrivesAt));
  }
}

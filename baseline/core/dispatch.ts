import { Kind } from '../../core/isa/instruction.js';
import { type Operation, ZERO } from './operation.js';
import type { Parts } from './parts.js';
import { type Signal, UNKNOWN } from './signal.js';

/** A serial instruction acts at the head, and no sooner than an ordinary one could commit. */
const SERIAL_CYCLES = 2;

/** The structure that stopped dispatch. */
export enum Full {
  None,
  Window,
  IssueQueue,
  LoadQueue,
  StoreQueue,
  Registers,
}

/** Renames instructions in order, and gives each its places in the window and the queues. */
export class Dispatch {
  private full = Full.None;
  private readonly width: number;
  protected readonly window: number;
  private readonly issueQueue: number;
  private readonly splitStores: boolean;

  constructor(protected readonly parts: Parts) {
    const { config } = parts;
    this.width = config['superscalar.dispatchWidth'];
    this.window = config['superscalar.window'];
    this.issueQueue = config['superscalar.issueQueue'];
    this.splitStores = config['superscalar.splitStores'];
  }

  /** Returns whether anything was dispatched. */
  step(): boolean {
    const { queue, clock, squashingUntil } = this.parts;
    const first = queue.dispatched;
    const end = clock.now < squashingUntil ? first : Math.min(queue.fetched, first + this.width);
    let full = Full.None;
    for (; queue.dispatched < end; queue.dispatched++) {
      const operation = queue.at(queue.dispatched);
      if (operation.arrivesAt > clock.now) break;
      full = this.lacks(operation);
      if (full !== Full.None) break;
      this.enter(operation);
    }
    this.full = full;
    return queue.dispatched !== first;
  }

  protected occupancy(): number {
    const { queue } = this.parts;
    return queue.dispatched - queue.head;
  }

  protected enter(operation: Operation): void {
    this.place(operation);
    this.schedule(operation);
  }

  protected lacks({ instruction }: Operation): Full {
    const { scheduler, renamer, loads, stores } = this.parts;
    if (this.occupancy() >= this.window) return Full.Window;
    if (scheduler.occupied >= this.issueQueue) return Full.IssueQueue;
    if (instruction.destination >= 0 && !renamer.hasSpare()) return Full.Registers;
    if (instruction.kind === Kind.Load && loads.isFull()) return Full.LoadQueue;
    return instruction.kind === Kind.Store && stores.isFull() ? Full.StoreQueue : Full.None;
  }

  /** Renames an operation and enters it in the window. */
  protected place(operation: Operation): void {
    const { renamer, core, observer } = this.parts;
    core.dispatched++;
    renamer.rename(operation);
    operation.doneAt = UNKNOWN;
    if (observer !== null) observer.dispatch(operation);
  }

  /** Enters an operation in the queues. */
  protected schedule(operation: Operation): void {
    const { scheduler, clock } = this.parts;
    const { kind } = operation.instruction;
    let { source2, source3 } = operation;
    if (kind === Kind.Load || kind === Kind.Store) {
      source3 = this.enqueueAccess(operation);
      if (this.splitStores) source2 = ZERO;
    }
    if (kind === Kind.Serial) operation.doneAt = clock.now + SERIAL_CYCLES;
    else scheduler.insert(operation, operation.source1, source2, source3);
  }

  /** Returns the store that it is predicted to have to wait for. */
  private enqueueAccess(access: Operation): Signal {
    const { loads, stores } = this.parts;
    access.loadPosition = loads.tail;
    access.storePosition = stores.tail;
    if (access.instruction.kind === Kind.Store) return stores.add(access);
    loads.add(access);
    return stores.sets.dispatch(access.instruction.pc, null);
  }

  /** Charges cycles to whatever stopped the latest `step`. */
  account(cycles: number): void {
    const { full } = this;
    if (full === Full.None) return;
    const { counts } = this.parts;
    if (full === Full.Window) counts.windowFull += cycles;
    else if (full === Full.IssueQueue) counts.issueQueueFull += cycles;
    else if (full === Full.LoadQueue) counts.loadQueueFull += cycles;
    else if (full === Full.StoreQueue) counts.storeQueueFull += cycles;
    else counts.registersFull += cycles;
  }

  /** The next cycle in which an instruction reaches dispatch, or `limit` if that comes first. */
  nextDue(limit: number): number {
    const { queue } = this.parts;
    if (this.full !== Full.None || queue.dispatched === queue.fetched) return limit;
    return Math.min(limit, Math.max(this.parts.squashingUntil, queue.at(queue.dispatched).arrivesAt));
  }
}

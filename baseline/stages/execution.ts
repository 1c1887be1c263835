import { bound } from '../../core/bound.js';
import { Kind } from '../../core/isa/instruction.js';
import type { Datapath } from '../../core/isa/isa.js';
import { BUSY } from '../../core/memory/hierarchy.js';
import type { GuestMemory } from '../../core/program/guest.js';
import { bytesAt } from '../../core/station/word.js';
import { FunctionUnits } from '../../core/units/function-units.js';
import type { ExecutePolicy, MemoryOrderPolicy } from '../policies.js';
import { FROM_MEMORY } from '../structures/load-queue.js';
import { type Operation, type Result, Role, ZERO } from '../structures/operation.js';
import type { Parts } from '../structures/parts.js';
import type { Issuer } from '../structures/scheduler.js';
import { type Signal, UNKNOWN } from '../structures/signal.js';
import { FORWARDING_CYCLES, type StoreEntry } from '../structures/store-queue.js';

/** Computes on the values in the physical registers, whichever path they belong to. A result is written at issue. */
export class Execution implements Issuer {
  protected readonly units: FunctionUnits;
  protected readonly datapath: Datapath;
  private readonly space: GuestMemory;
  private readonly loadDelay: number;
  private readonly commitDelay: number;

  constructor(
    protected readonly parts: Parts,
    protected readonly policy: ExecutePolicy,
    private readonly order: MemoryOrderPolicy,
  ) {
    const { config, context } = parts;
    this.units = new FunctionUnits(config);
    this.datapath = context.guest.datapath;
    this.space = context.guest.memory;
    this.loadDelay = config['superscalar.loadDelay'];
    this.commitDelay = config['superscalar.commitDelay'];
  }

  /** Returns whether anything was ready to issue. */
  step(): boolean {
    const { policy } = this;
    const { scheduler } = this.parts;
    const anyReady = scheduler.select(this);
    policy.afterIssue?.();
    return policy.useSpare?.(anyReady ? scheduler.spareSlots : scheduler.width, this.units) || anyReady;
  }

  /** A subclass may put a step of its own before `execute`. */
  issue(operation: Operation): boolean {
    return this.execute(operation);
  }

  protected readonly execute = bound((operation: Operation): boolean => {
    const { datapath, units } = this;
    const { scheduler, clock } = this.parts;
    const { instruction, source1, source2, source3 } = operation;
    const { kind } = instruction;
    if (!units.claim(kind, clock.now)) {
      operation.readyAt = units.blockedUntil(kind);
      return false;
    }
    scheduler.release(operation);
    if (operation.role === Role.Select) {
      this.finish(operation, clock.now + units.latency[kind], source1.low, source1.high);
      return true;
    }
    datapath.execute(instruction, source1.low, source1.high, source2.low, source2.high, source3.low, source3.high);
    operation.nextPc = datapath.nextPc;
    operation.flags = datapath.flags;
    operation.faulted = datapath.faulted;
    operation.address = datapath.address;
    if (kind === Kind.Load) {
      this.load(operation);
      return true;
    }
    this.finish(operation, clock.now + units.latency[kind], datapath.low, datapath.high);
    if (kind === Kind.Store) this.store(operation);
    else if (kind >= Kind.Branch) this.policy.resolve(operation);
    return true;
  });

  /** Finishes an operation that has just been dispatched with a result that it had before. It takes no unit. */
  reuse(operation: Operation, result: Result): void {
    const { loads, stores, clock } = this.parts;
    const { kind } = operation.instruction;
    operation.address = result.address;
    operation.nextPc = result.nextPc;
    operation.flags = result.flags;
    operation.faulted = false;
    this.writeBack(operation, Math.max(result.readyAt, clock.now + 1), result.low, result.high);
    if (kind === Kind.Load) loads.resolve(operation, this.order.supplierOf(operation)?.position ?? FROM_MEMORY);
    else if (kind === Kind.Store) stores.resolve(operation, clock.now);
    else if (kind >= Kind.Branch) this.policy.resolve(operation);
  }

  /** The operation's result is known, and can be used from cycle `readyAt`. */
  protected finish(operation: Operation, readyAt: number, low: number, high: number): void {
    this.parts.core.executions++;
    this.writeBack(operation, readyAt, low, high);
    this.policy.executed?.(operation, readyAt);
  }

  private writeBack(operation: Operation, readyAt: number, low: number, high: number): void {
    const { scheduler, observer, clock } = this.parts;
    operation.doneAt = readyAt + this.commitDelay;
    if (operation.instruction.destination >= 0) {
      const { destination } = operation;
      destination.low = low;
      destination.high = high;
      scheduler.announce(destination, readyAt);
    }
    if (observer !== null) observer.execute(operation, readyAt - clock.now);
  }

  private store(store: Operation): void {
    const { stores, clock } = this.parts;
    stores.resolve(store, clock.now);
    if (!store.faulted) this.order.checkLoads(store);
  }

  private load(load: Operation): void {
    const { space } = this;
    const { memory, scheduler, clock } = this.parts;
    const { address } = load;
    const { bytes } = load.instruction;
    if (load.faulted || !space.load(address, bytes)) {
      load.faulted = true;
      this.finish(load, clock.now + 1, 0, 0);
      return;
    }
    const store = this.order.supplierOf(load);
    if (store !== null) {
      this.forward(store, load);
      return;
    }
    const arrival = memory.load(address, bytes, clock.now, load.instruction.pc);
    if (arrival === BUSY) scheduler.insertFor(load, memory.retryAt);
    else this.deliver(load, FROM_MEMORY, arrival, space.low, space.high);
  }

  private forward(store: StoreEntry, load: Operation): void {
    const { stores, counts, clock, observer } = this.parts;
    const undecided = this.order.undecidedUntil?.(store, load) ?? null;
    if (undecided !== null) {
      this.block(load, undecided);
      return;
    }
    const offset = (load.address - store.address) | 0;
    if (offset < 0 || offset + load.instruction.bytes > store.bytes) {
      this.block(load, store.written);
      return;
    }
    let { low, high } = this.space;
    if (store.position >= stores.committed) {
      const data = store.operation.source2;
      if (data.readyAt === UNKNOWN || data.readyAt > clock.now) {
        this.block(load, data);
        return;
      }
      low = bytesAt(offset, data.low, data.high, 0, 0);
      high = data.high;
    }
    counts.forwardedLoads++;
    if (observer !== null && store.position >= stores.committed) observer.forwarded(store.operation, load);
    this.deliver(load, store.position, clock.now + FORWARDING_CYCLES, low, high);
  }

  private block(load: Operation, until: Signal): void {
    this.parts.counts.blockedLoads++;
    this.parts.scheduler.insert(load, until, ZERO, ZERO);
  }

  private deliver(load: Operation, supplier: number, arrival: number, low: number, high: number): void {
    const { datapath } = this;
    datapath.finishLoad(load.instruction, low, high);
    this.parts.loads.resolve(load, supplier);
    this.finish(load, arrival + this.loadDelay, datapath.low, datapath.high);
  }
}

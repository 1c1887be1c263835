import type { Clock } from '../../core/clock.js';
import type { CommitUnit } from '../../core/commit/commit-unit.js';
import type { ReferenceTrace } from '../../core/commit/reference-trace.js';
import { isControl, Kind } from '../../core/isa/instruction.js';
import type { MachineContext } from '../../core/machine.js';
import { BUSY, type MemoryHierarchy } from '../../core/memory/hierarchy.js';
import type { BranchUnit } from '../../core/predict/branch-unit.js';
import type { Guest } from '../../core/program/guest.js';
import type { LevoConfig } from '../parameters.js';
import { StaticOrder } from './static-order.js';
import { type Fetched, type Stream, serialAfter } from './stream.js';

/** The dispatch buffer holds this many columns. */
export const BUFFER_COLUMNS = 2;
const DECODE_CYCLES = 1;

/** Sees each instruction as it is fetched, and may refuse to predicate a branch. */
export interface Tracker {
  track(entry: Fetched, reached: boolean): void;
  forget(): void;
}

/** Fetches up to a column of instructions a cycle: in static order through near branches, and as predicted otherwise. */
export class FetchUnit {
  /** It has fetched a serial instruction, and waits for that to act. */
  halted = false;
  /** It waits for the instruction cache until this cycle. */
  stalledUntil = 0;
  private pc = 0;
  /** It is running through the domain of a branch predicted taken, up to `skipTo`. */
  private skipping = false;
  private skipTo = 0;
  /** With ideal fetch, the number of the next instruction on the true path. */
  private sequence = 0;

  private readonly guest: Guest;
  private readonly clock: Clock;
  private readonly commit: CommitUnit;
  private readonly oracle: ReferenceTrace | null;
  private readonly order: StaticOrder;
  private readonly height: number;
  private readonly lines: number;

  constructor(
    config: LevoConfig,
    context: MachineContext,
    private readonly stream: Stream,
    private readonly memory: MemoryHierarchy,
    private readonly branches: BranchUnit,
    private readonly tracker: Tracker | null,
  ) {
    this.guest = context.guest;
    this.clock = context.clock;
    this.commit = context.commit;
    this.oracle = config['ideal.fetch'] ? context.commit.trace : null;
    this.order = new StaticOrder(config);
    this.height = config['levo.groups'] * config['levo.stations'];
    this.lines = config['levo.fetch.lines'] || this.height;
  }

  /** Starts again at `pc`, whose instruction takes the place `serial`. */
  turn(serial: number, pc: number): void {
    this.stream.truncate(serial);
    this.pc = pc;
    this.halted = false;
    this.skipping = false;
    this.stalledUntil = 0;
    this.sequence = this.commit.instructions;
    this.order.forget();
    this.tracker?.forget();
  }

  /** The place that `pc` will take, if fetch is on its way there through a domain; otherwise -1. */
  promise(pc: number): number {
    if (!this.skipping || pc !== this.skipTo) return -1;
    let serial = this.stream.fetched;
    for (let at = this.pc; ((pc - at) | 0) > 0; at = this.guest.decode(at).fallThrough) serial = serialAfter(serial, 1);
    return serial;
  }

  hasRoom(): boolean {
    return !this.halted && this.stream.buffered() < BUFFER_COLUMNS * this.height;
  }

  step(): void {
    const { now } = this.clock;
    if (now < this.stalledUntil || !this.hasRoom()) return;
    const { stream, memory, guest } = this;
    const lineMask = -memory.fetchLineBytes;
    let line = ~this.pc & lineMask;
    let lines = this.lines;
    let readyAt = now;
    for (let room = Math.min(this.height, BUFFER_COLUMNS * this.height - stream.buffered()); room > 0; room--) {
      const { pc } = this;
      if ((pc & lineMask) !== line) {
        if (lines-- === 0 || !this.readLine(pc)) return;
        line = pc & lineMask;
        readyAt = now + memory.fetchLatency + DECODE_CYCLES;
      }
      const instruction = guest.decode(pc);
      const reached = this.skipping && pc === this.skipTo;
      if (reached) this.skipping = false;
      const control = isControl(instruction.kind);
      // Only a fault can keep the true path from being known, and that ends in a restart.
      if (control && !this.skipping && this.oracle !== null && this.oracle.slot(this.sequence) < 0) {
        this.halted = true;
        return;
      }
      const entry = stream.append(instruction, readyAt);
      const onPath = !this.skipping;
      entry.onPath = onPath;
      if (control) this.predict(entry, onPath);
      if (this.tracker !== null) this.tracker.track(entry, reached);
      if (onPath) this.sequence++;
      if (!this.moveOn(entry, control && onPath)) return;
    }
  }

  private readLine(pc: number): boolean {
    const { memory, clock } = this;
    const arrival = memory.fetch(pc, clock.now);
    if (arrival === BUSY) return false;
    if (arrival <= clock.now + memory.fetchLatency) return true;
    this.stalledUntil = arrival - memory.fetchLatency;
    return false;
  }

  private predict(entry: Fetched, onPath: boolean): void {
    const { branches, oracle } = this;
    entry.predictedNext = branches.predict(entry.slot, entry.instruction);
    entry.doubtful = oracle === null && !branches.confident(entry.slot);
    if (oracle !== null && onPath) entry.predictedNext = oracle.nextPc[oracle.slot(this.sequence)];
    entry.predicated = this.order.passesThrough(entry.instruction, entry.doubtful, !onPath);
  }

  /** Settles what comes after the entry. Returns false if that ends this cycle's fetch. */
  private moveOn(entry: Fetched, steers: boolean): boolean {
    const { instruction, predictedNext } = entry;
    let goesOn = true;
    if (steers) {
      this.branches.advance(instruction, predictedNext);
      if (predictedNext !== instruction.fallThrough) {
        if (entry.predicated) {
          this.skipping = true;
          this.skipTo = predictedNext;
        } else {
          entry.fetchedNext = predictedNext;
          this.order.forget();
          goesOn = this.oracle !== null || this.branches.targetKnown(entry.slot);
        }
      }
    } else if (this.skipping) {
      // A domain may hold data, so that static order steps over the target.
      if (((entry.fetchedNext - this.skipTo) | 0) > 0) entry.fetchedNext = this.skipTo;
    } else if (instruction.kind === Kind.Serial) {
      this.halted = true;
      goesOn = false;
    }
    this.pc = entry.fetchedNext;
    return goesOn;
  }
}

import { bound } from '../../core/bound.js';
import type { Clock } from '../../core/clock.js';
import type { CommitUnit } from '../../core/commit/commit-unit.js';
import type { ReferenceTrace } from '../../core/commit/reference-trace.js';
import { type Instruction, Kind } from '../../core/isa/instruction.js';
import type { MachineContext } from '../../core/machine.js';
import type { Levels } from '../../core/memory/levels.js';
import type { BranchUnit } from '../../core/predict/branch-unit.js';
import type { Guest } from '../../core/program/guest.js';
import type { LevoConfig } from '../parameters.js';
import { StaticOrder } from './static-order.js';
import { type Entry, entries, type Stream, serialAfter } from './stream.js';

/** The dispatch buffer holds this many columns. */
export const BUFFER_COLUMNS = 2;
export const DECODE_CYCLES = 1;

/** Sees each instruction as it is fetched, and may refuse to predicate a branch. */
export interface Tracker {
  track(entry: Entry, reached: boolean): void;
  forget(): void;
}

/** Sees each instruction that fetch expects to be enabled, and knows of a path that was fetched before. */
export interface Guide {
  /** False if the window holds this instruction and all after it already, so that fetch must stop. */
  admits(instruction: Instruction): boolean;
  /** Where to go after the branch or jump that it has just admitted. */
  choose(instruction: Instruction, predicted: number, doubtful: boolean): number;
}

/** Fetches up to a column of instructions a cycle: in static order through near branches, and as predicted otherwise. */
export class FetchUnit {
  /** It has fetched a serial instruction and waits for that to act, or its guide has stopped it. */
  halted = false;
  guide: Guide | null = null;
  /** It waits for the instruction cache until this cycle. */
  stalledUntil = 0;
  private pc = 0;
  /** 0 while it is running through the domain of a branch predicted taken, up to `skipTo`; otherwise 1. */
  private onPath = 1;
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
    private readonly memory: Levels,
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
    this.onPath = 1;
    this.stalledUntil = 0;
    this.sequence = this.commit.instructions;
    this.order.forget();
    this.tracker?.forget();
  }

  /** The place that `pc` will take, if fetch is on its way there through a domain; otherwise -1. */
  promise(pc: number): number {
    if (this.onPath !== 0 || pc !== this.skipTo) return -1;
    let serial = this.stream.fetched;
    for (let at = this.pc; ((pc - at) | 0) > 0; at = this.guest.decode(at).fallThrough) serial = serialAfter(serial, 1);
    return serial;
  }

  hasRoom(): boolean {
    return !this.halted && this.stream.buffered() < BUFFER_COLUMNS * this.height;
  }

  /** Fetches up to `most` instructions. Returns whether it used the cycle. */
  step(most: number = this.height): boolean {
    const { now } = this.clock;
    if (now < this.stalledUntil || !this.hasRoom()) return false;
    const { stream, memory } = this;
    const readyAt = (now + memory.fetchLatency + DECODE_CYCLES) | 0;
    let room = Math.min(most, BUFFER_COLUMNS * this.height - stream.buffered());
    for (let lines = this.lines; room > 0 && lines !== 0 && this.readLine(this.pc); lines--) {
      room = this.fetchLine(room, readyAt);
    }
    return true;
  }

  /** Fetches until it leaves the line. Returns the room that is left, or 0 if that ends this cycle's fetch. */
  private readonly fetchLine = bound((most: number, readyAt: number): number => {
    const { stream, guest } = this;
    const lineMask = -this.memory.fetchLineBytes | 0;
    const line = this.pc & lineMask;
    let room = most;
    for (let { pc } = this; room > 0 && (pc & lineMask) === line; pc = this.pc, room--) {
      const instruction = guest.decode(pc);
      const reached = this.onPath === 0 && pc === this.skipTo;
      if (reached) this.onPath = 1;
      if (this.guide !== null && this.onPath !== 0 && !this.guide.admits(instruction)) {
        this.halted = true;
        return 0;
      }
      if (instruction.kind < Kind.Branch) this.runOn(stream.append(instruction, readyAt, this.onPath), reached);
      else if (!this.fetchSpecial(instruction, readyAt, reached)) return 0;
    }
    return room;
  });

  private readLine(pc: number): boolean {
    const { memory, clock } = this;
    const arrival = memory.fetch(pc, clock.now);
    if (arrival <= clock.now + memory.fetchLatency) return true;
    this.stalledUntil = arrival - memory.fetchLatency;
    return false;
  }

  /** Goes on in static order. */
  private runOn(entry: Entry, reached: boolean): void {
    const { onPath, skipTo } = this;
    let next = entries.fetchedNext[entry];
    if (this.tracker !== null) this.tracker.track(entry, reached);
    // A domain may hold data, so that static order steps over the target.
    if (onPath === 0 && ((next - skipTo) | 0) > 0) entries.fetchedNext[entry] = next = skipTo;
    this.sequence += onPath;
    this.pc = next;
  }

  /** A branch, a jump or a serial instruction. Returns false if that ends this cycle's fetch. */
  private fetchSpecial(instruction: Instruction, readyAt: number, reached: boolean): boolean {
    const { stream, branches, oracle, onPath } = this;
    if (instruction.kind === Kind.Serial) {
      this.runOn(stream.append(instruction, readyAt, onPath), reached);
      this.halted = onPath !== 0;
      return onPath === 0;
    }
    // Only a fault can keep the true path from being known, and that ends in a restart.
    if (oracle !== null && onPath !== 0 && oracle.slot(this.sequence) < 0) {
      this.halted = true;
      return false;
    }
    const slot = stream.slotOf(stream.fetched);
    const entry = stream.append(instruction, readyAt, onPath);
    const next = this.predict(entry, slot, instruction);
    this.runOn(entry, reached);
    if (onPath === 0) return true;
    branches.advance(instruction, next);
    if (next === instruction.fallThrough) return true;
    if (entries.predicated[entry] !== 0) {
      this.onPath = 0;
      this.skipTo = next;
      return true;
    }
    entries.fetchedNext[entry] = next;
    this.pc = next;
    this.order.forget();
    return oracle !== null || branches.targetKnown(slot);
  }

  private predict(entry: Entry, slot: number, instruction: Instruction): number {
    const { branches, oracle, onPath } = this;
    let next = branches.predict(slot, instruction);
    const doubtful = oracle === null && !branches.confident(slot);
    if (oracle !== null && onPath !== 0) next = oracle.nextPc[oracle.slot(this.sequence)];
    if (this.guide !== null && onPath !== 0) next = this.guide.choose(instruction, next, doubtful);
    entries.predictedNext[entry] = next;
    entries.target[entry] = instruction.target;
    entries.doubtful[entry] = +doubtful;
    entries.redirected[entry] = 0;
    entries.predicated[entry] = +this.order.passesThrough(instruction, doubtful, onPath === 0);
    return next;
  }
}

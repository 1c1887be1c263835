import { bound } from '../bound.js';
import type { Clock } from '../clock.js';
import type { CommitUnit } from '../commit/commit-unit.js';
import type { ReferenceTrace } from '../commit/reference-trace.js';
import { count, flag, type Values } from '../config/parameter.js';
import { isControl, Kind } from '../isa/instruction.js';
import type { MachineContext } from '../machine.js';
import { BUSY, type MemoryHierarchy } from '../memory/hierarchy.js';
import type { BranchUnit } from '../predict/branch-unit.js';
import type { Guest } from '../program/guest.js';
import type { Fetched, FetchQueue } from './fetch-queue.js';

export const fetchParameters = {
  'fetch.width': count(8, 1, 1024, 'Instructions fetched a cycle'),
  'fetch.lines': count(2, 1, 1024, 'Instruction cache lines read a cycle'),
  'fetch.takenBranches': count(1, 1, 1024, "Taken branches and jumps that end a cycle's fetch"),
  'fetch.stages': count(1, 1, 64, 'Cycles from the instruction cache to dispatch'),
  'fetch.queue': count(16, 0, 4096, 'Instructions that may wait for dispatch, beyond those in the stages'),
  'fetch.pipelined': flag(true, 'The instruction cache is pipelined; otherwise fetch waits for each new line'),
  'fetch.targetMissPenalty': count(1, 0, 64, 'Cycles lost when decode must supply a target that the buffer lacks'),
};

export type FetchConfig = Values<typeof fetchParameters> & { readonly 'ideal.fetch': boolean };

/** No line starts at an odd address. */
const NO_LINE = 1;

/** The most instructions between fetch and dispatch. */
export function frontEndCapacity(config: FetchConfig, memory: MemoryHierarchy): number {
  return config['fetch.width'] * (memory.fetchLatency + config['fetch.stages']) + config['fetch.queue'];
}

/** How far fetch has got along one path. */
export class FetchCursor {
  pc = 0;
  /** The line in the fetch buffer. */
  line = NO_LINE;
  /** It has fetched a serial instruction, and waits for that to act. */
  halted = false;
  stalledUntil = 0;

  /** The first cycle in which it can go on by itself. */
  wakesAt(): number {
    return this.halted ? Infinity : this.stalledUntil;
  }

  jumpTo(pc: number): void {
    this.pc = pc;
    this.halted = false;
    this.stalledUntil = 0;
  }
}

/** Settles what is fetched after an entry, by moving the cursor. */
export interface Follower<Entry> {
  follow(entry: Entry): void;
}

/** Tells the branches and jumps that lead to where fetch is from others in flight. */
export interface PathFilter<Entry> {
  isOnPath(entry: Entry): boolean;
}

/**
 * A conventional front end: it follows the predicted path, or with `ideal.fetch` the true one. A machine that wants no
 * more needs only the first five methods. The others are the steps that they are made of, for a policy to combine.
 */
export class FetchUnit<Entry extends Fetched = Fetched> implements Follower<Entry> {
  /** A machine with several paths switches it. */
  cursor = new FetchCursor();
  private readonly width: number;
  private readonly capacity: number;
  protected readonly guest: Guest;
  protected readonly clock: Clock;
  /** An instruction's position less its number in the true path. */
  private origin = 0;
  private readonly commit: CommitUnit;
  private readonly oracle: ReferenceTrace | null;
  protected readonly lines: number;
  protected readonly takenBranches: number;
  protected readonly depth: number;
  private readonly pipelined: boolean;
  private readonly targetMissPenalty: number;

  constructor(
    config: FetchConfig,
    context: MachineContext,
    protected readonly queue: FetchQueue<Entry>,
    protected readonly memory: MemoryHierarchy,
    private readonly branches: BranchUnit,
  ) {
    this.guest = context.guest;
    this.clock = context.clock;
    this.commit = context.commit;
    this.oracle = config['ideal.fetch'] ? context.commit.trace : null;
    this.width = config['fetch.width'];
    this.capacity = frontEndCapacity(config, memory);
    this.lines = config['fetch.lines'];
    this.takenBranches = config['fetch.takenBranches'];
    this.pipelined = config['fetch.pipelined'];
    this.depth = config['fetch.stages'] + (this.pipelined ? memory.fetchLatency : 1);
    this.targetMissPenalty = config['fetch.targetMissPenalty'];
  }

  step(): void {
    this.fetchUpTo(Math.min(this.width, this.room()), this);
  }

  /** The first cycle in which `step` could do something, if nothing is dispatched or redirected until then. */
  wakesAt(): number {
    return this.room() <= 0 ? Infinity : this.cursor.wakesAt();
  }

  /** Discards everything, and starts at the guest's pc. Call it first, and after each `Outcome.Restart`. */
  restart(): void {
    const position = this.queue.head;
    this.origin = position - this.commit.instructions;
    this.turn(position, this.guest.hart.pc);
  }

  /** Discards what follows a branch or jump, and goes on at `nextPc`. Ideal fetch must never be redirected. */
  redirect(entry: Entry, nextPc: number): void {
    entry.followedNext = nextPc;
    this.turn(this.queue.positionOf(entry) + 1, nextPc);
  }

  /** Discards an instruction and what follows it, and fetches them again. */
  refetch(entry: Entry): void {
    this.turn(this.queue.positionOf(entry), entry.instruction.pc);
  }

  /** Discards the entries from `position` on, and goes on at `pc`. */
  turn(position: number, pc: number, path: PathFilter<Entry> | null = null): void {
    this.queue.truncate(position);
    this.cursor.jumpTo(pc);
    this.repairHistory(path);
  }

  /** Makes the branch history and the return stack those of the instructions in flight: all, or those on `path`. */
  repairHistory(path: PathFilter<Entry> | null): void {
    const { queue, branches } = this;
    branches.rewindToCommitted();
    for (let position = queue.head; position < queue.fetched; position++) {
      const entry = queue.at(position);
      if (isControl(entry.instruction.kind) && (path === null || path.isOnPath(entry)))
        branches.retrace(entry.slot, entry.instruction, entry.followedNext);
    }
  }

  /** How many more instructions the front end can hold. */
  room(): number {
    return this.capacity - (this.queue.fetched - this.queue.dispatched);
  }

  /** One cycle's fetch at the cursor. There must be room for `most`. */
  readonly fetchUpTo = bound((most: number, follower: Follower<Entry>): void => {
    const { cursor, queue, guest } = this;
    const { now } = this.clock;
    if (cursor.halted || now < cursor.stalledUntil) return;
    const lineMask = -this.memory.fetchLineBytes;
    const arrivesAt = now + this.depth;
    const end = queue.fetched + most;
    let lines = (cursor.pc & lineMask) === cursor.line ? this.lines - 1 : this.lines;
    let taken = this.takenBranches;
    while (queue.fetched < end) {
      const { pc } = cursor;
      if ((pc & lineMask) !== cursor.line && (lines-- === 0 || !this.readLine(pc & lineMask, now))) return;
      const instruction = guest.decode(pc);
      follower.follow(queue.append(instruction, arrivesAt));
      if (cursor.halted || now < cursor.stalledUntil) return;
      if (cursor.pc !== instruction.fallThrough && --taken === 0) return;
    }
  });

  /** Goes on from an entry as predicted. */
  follow(entry: Entry): void {
    const { instruction } = entry;
    if (instruction.kind < Kind.Branch) this.cursor.pc = instruction.fallThrough;
    else if (instruction.kind === Kind.Serial) this.cursor.halted = true;
    else this.take(entry, this.predict(entry));
  }

  /** Where the branch or jump that has just been fetched is expected to go. */
  readonly predict = bound((entry: Fetched): number => {
    const { oracle } = this;
    const predicted = this.branches.predict(entry.slot, entry.instruction);
    if (oracle === null) return predicted;
    const slot = oracle.slot(this.queue.fetched - 1 - this.origin);
    // The true path is unknown only beyond something that will restart the machine.
    if (slot < 0) this.cursor.halted = true;
    return slot < 0 ? predicted : oracle.nextPc[slot];
  });

  /** Goes on from a branch or jump that has been predicted. */
  readonly take = bound((entry: Fetched, nextPc: number): void => {
    const { instruction } = entry;
    this.branches.advance(instruction, nextPc);
    entry.predictedNext = nextPc;
    entry.followedNext = nextPc;
    this.cursor.pc = nextPc;
    if (nextPc !== instruction.fallThrough && this.oracle === null && !this.branches.targetKnown(entry.slot))
      this.cursor.stalledUntil = this.clock.now + 1 + this.targetMissPenalty;
  });

  /** Returns whether the line can be used in this cycle. */
  protected readLine(line: number, now: number): boolean {
    const { memory, cursor } = this;
    const arrival = memory.fetch(line, now);
    if (arrival === BUSY) return false;
    cursor.line = line;
    cursor.stalledUntil = arrival - (this.pipelined ? memory.fetchLatency : 1);
    return cursor.stalledUntil <= now;
  }
}

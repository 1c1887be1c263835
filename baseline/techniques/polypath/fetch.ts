import { FetchUnit } from '../../../core/fetch/fetch-unit.js';
import { isControl, Kind } from '../../../core/isa/instruction.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { Fate } from '../multipath/contexts.js';
import type { Path, Paths } from './paths.js';

/** Shares the fetch slots among the paths, and forks at doubtful branches. */
export class PolypathFetch extends FetchUnit<Operation> {
  private path: Path;
  /** The paths that can fetch in this cycle, shallowest first. */
  private readonly turns: Path[];

  constructor(
    parts: Parts,
    private readonly paths: Paths,
  ) {
    super(parts.config, parts.context, parts.queue, parts.memory, parts.branches);
    this.path = paths.all[0];
    this.turns = paths.all.slice();
  }

  /** A path's share halves with each fork behind it, and what one leaves goes to those after it. */
  override step(): void {
    const { turns, queue } = this;
    const count = this.lineUp();
    let weights = 0;
    for (let at = 0; at < count; at++) weights += weightOf(turns[at]);
    let slots = Math.min(this.width, this.room());
    for (let at = 0; at < count && slots > 0; at++) {
      const weight = weightOf(turns[at]);
      const before = queue.fetched;
      this.fetchAlong(turns[at], Math.ceil((slots * weight) / weights));
      slots -= queue.fetched - before;
      weights -= weight;
    }
  }

  override wakesAt(): number {
    const { all, count } = this.paths;
    let next = Infinity;
    for (let at = 0; at < count; at++) if (!all[at].halted) next = Math.min(next, all[at].stalledUntil);
    return this.room() <= 0 ? Infinity : next;
  }

  override restart(): void {
    const { paths, queue } = this;
    queue.truncate(queue.head);
    paths.count = 0;
    paths.freeAllBits();
    this.launch(paths.start(0, 0), this.guest.hart.pc);
  }

  /** Starts a path at `pc`, with the history of the operations in flight that lead to it. */
  launch(path: Path, pc: number): void {
    const { queue, paths, branches } = this;
    const current = branches.fetched;
    path.pc = pc;
    path.line = this.line;
    branches.fetched = path.history;
    branches.rewindToCommitted();
    for (let position = queue.head; position < queue.fetched; position++) {
      const entry = queue.at(position);
      const { slot, instruction, followedNext } = entry;
      if (!isControl(instruction.kind) || paths.excludes(entry, path.valid, path.direction)) continue;
      const against = paths.unresolved[slot] !== 0 && (path.direction & paths.bits[slot]) !== 0;
      branches.retrace(slot, instruction, against ? otherDirection(entry) : followedNext);
    }
    branches.fetched = current;
  }

  protected override room(): number {
    return Math.min(super.room(), this.paths.ringRoom());
  }

  protected override follow(entry: Operation): void {
    const { path, paths } = this;
    const { slot, instruction } = entry;
    paths.label(entry, path.valid, path.direction, Fate.Live);
    paths.of[slot] = path;
    paths.bits[slot] = 0;
    paths.unresolved[slot] = 0;
    super.follow(entry);
    if (instruction.kind !== Kind.Branch || this.branches.confident(slot)) return;
    if (paths.canFork() && instruction.target !== instruction.fallThrough)
      this.launch(paths.fork(entry, path), otherDirection(entry));
  }

  private lineUp(): number {
    const { turns, paths } = this;
    let count = 0;
    for (let at = 0; at < paths.count; at++) {
      const path = paths.all[at];
      if (path.halted || path.stalledUntil > this.clock.now) continue;
      let place = count++;
      for (; place > 0 && turns[place - 1].depth > path.depth; place--) turns[place] = turns[place - 1];
      turns[place] = path;
    }
    return count;
  }

  private fetchAlong(path: Path, most: number): void {
    this.path = path;
    this.branches.fetched = path.history;
    this.pc = path.pc;
    this.line = path.line;
    this.halted = false;
    this.stalledUntil = 0;
    this.fetchUpTo(most);
    path.pc = this.pc;
    path.line = this.line;
    path.halted = this.halted;
    path.stalledUntil = this.stalledUntil;
  }
}

function weightOf({ depth }: Path): number {
  return 1 << (30 - depth);
}

function otherDirection({ instruction, predictedNext }: Operation): number {
  return predictedNext === instruction.target ? instruction.fallThrough : instruction.target;
}

import { bound } from '../bound.js';
import type { Fetched, FetchQueue } from '../fetch/fetch-queue.js';
import { type FetchConfig, FetchUnit, type Follower, type PathFilter } from '../fetch/fetch-unit.js';
import { type Instruction, Kind } from '../isa/instruction.js';
import type { MachineContext } from '../machine.js';
import type { MemoryHierarchy } from '../memory/hierarchy.js';
import type { BranchUnit } from '../predict/branch-unit.js';
import type { Converted } from './converted.js';
import type { ConvertedCode } from './converted-code.js';

export interface ConvertedEntry extends Fetched {
  /** Null outside regions. */
  converted: Converted | null;
}

/** A front end that fetches converted code. It cannot follow the true path, as `ideal.fetch` would have it. */
export class ConvertedFetchUnit<Entry extends ConvertedEntry> extends FetchUnit<Entry> {
  /** Within a region, this says what comes next, and the cursor's address does not. */
  private next: Converted | null = null;
  /** The line of the latest operation's `place`. The cursor's line is that of its `home`. */
  private placeLine = this.cursor.line;

  constructor(
    config: FetchConfig,
    context: MachineContext,
    queue: FetchQueue<Entry>,
    memory: MemoryHierarchy,
    branches: BranchUnit,
    private readonly code: ConvertedCode,
  ) {
    super(config, context, queue, memory, branches);
  }

  override turn(position: number, pc: number, path: PathFilter<Entry> | null = null): void {
    super.turn(position, pc, path);
    this.next = null;
  }

  /** An exit that is not taken leads further into its region. So does any other operation, given its `fallThrough`. */
  override redirect(entry: Entry, nextPc: number): void {
    super.redirect(entry, nextPc);
    const { converted } = entry;
    if (converted !== null && nextPc === converted.instruction.fallThrough) this.goOnAfter(converted);
  }

  override refetch(entry: Entry): void {
    super.refetch(entry);
    this.next = entry.converted;
  }

  override readonly fetchUpTo = bound((most: number, follower: Follower<Entry>): void => {
    const { cursor, queue } = this;
    const { now } = this.clock;
    if (cursor.halted || now < cursor.stalledUntil) return;
    const lineMask = -this.memory.fetchLineBytes;
    const end = queue.fetched + most;
    let lines = ((this.next?.place ?? cursor.pc) & lineMask) === this.placeLine ? this.lines - 1 : this.lines;
    let taken = this.takenBranches;
    while (queue.fetched < end) {
      const placeLine = (this.next?.place ?? cursor.pc) & lineMask;
      const homeLine = (this.next?.home ?? cursor.pc) & lineMask;
      if (placeLine !== this.placeLine && lines-- === 0) return;
      this.placeLine = placeLine;
      if (homeLine !== cursor.line && !this.readLine(homeLine, now)) return;
      const jumped = this.fetchOne(now + this.depth, follower);
      if (cursor.halted || now < cursor.stalledUntil || (jumped && --taken === 0)) return;
    }
  });

  /** Returns whether control leaves the straight line after it. */
  private fetchOne(arrivesAt: number, follower: Follower<Entry>): boolean {
    const { cursor } = this;
    const original = this.next?.instruction ?? this.guest.decode(cursor.pc);
    const converted = this.next ?? this.firstFor(original);
    const instruction = converted?.instruction ?? original;
    const entry = this.queue.append(instruction, arrivesAt);
    entry.converted = converted;
    follower.follow(entry);
    this.next = null;
    if (cursor.halted) return false;
    if (cursor.pc !== instruction.fallThrough) return true;
    if (converted === null) return false;
    this.goOnAfter(converted);
    return converted.next === null && converted.region.endsInJump;
  }

  private firstFor(instruction: Instruction): Converted | null {
    return instruction.kind === Kind.Branch ? (this.code.regionAt(instruction)?.operations[0] ?? null) : null;
  }

  private goOnAfter({ next, region }: Converted): void {
    this.next = next;
    this.cursor.pc = region.join;
  }
}

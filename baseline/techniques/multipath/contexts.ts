import { Instruction, Kind, REGISTERS } from '../../../core/isa/instruction.js';
import type { Operation } from '../../core/operation.js';
import { type Parts, RING_SLACK } from '../../core/parts.js';
import { Signal, UNKNOWN } from '../../core/signal.js';
import type { SuperscalarConfig } from '../../parameters.js';

export enum Fate {
  /** An instruction that may commit. */
  Live,
  /** An injected operation that joins two definitions of a register. */
  Select,
  /** Its side lost. It keeps its entry and register, and takes a slot to retire. */
  False,
  /** It was killed and holds nothing but its place in a load or store queue. */
  Hole,
}

export function placeholder(kind: Kind): Instruction {
  const instruction = new Instruction();
  instruction.kind = kind;
  return instruction;
}

const HOLE = placeholder(Kind.Alu);
const LOAD_HOLE = placeholder(Kind.Load);
const STORE_HOLE = placeholder(Kind.Store);

/** Room in the ring for killed entries, and for the selects that one merge injects. */
export function slotsForHoles(config: SuperscalarConfig): number {
  return 2 * config['superscalar.window'] + REGISTERS + RING_SLACK;
}

/**
 * Which path each operation in flight is on, as the context tags of Klauser et al. (1998b): an unresolved branch with
 * both directions in the machine owns a bit, which is valid in the tags of the operations that depend on it.
 */
export class Contexts {
  readonly valid: Int32Array;
  readonly direction: Int32Array;
  readonly fate: Uint8Array;
  /** Comes whenever a branch gives up its bit. */
  readonly resolution = new Signal();
  /** Holes between `head` and `dispatched`. */
  holes = 0;
  private freeBits: number;
  private readonly allBits: number;

  constructor(protected readonly parts: Parts) {
    const slots = parts.queue.entries.length;
    this.valid = new Int32Array(slots);
    this.direction = new Int32Array(slots);
    this.fate = new Uint8Array(slots);
    this.allBits = (1 << parts.config['superscalar.tags']) - 1;
    this.freeBits = this.allBits;
    this.resolution.readyAt = UNKNOWN;
  }

  hasFreeBit(): boolean {
    return this.freeBits !== 0;
  }

  takeBit(): number {
    const bit = this.freeBits & -this.freeBits;
    this.freeBits ^= bit;
    return bit;
  }

  freeBit(bit: number): void {
    this.freeBits |= bit;
  }

  freeAllBits(): void {
    this.freeBits = this.allBits;
  }

  /** How many more instructions the ring can take. */
  ringRoom(): number {
    const { queue } = this.parts;
    return queue.mask - RING_SLACK - REGISTERS - (queue.fetched - queue.head);
  }

  label({ slot }: Operation, valid: number, direction: number, fate: Fate): void {
    this.valid[slot] = valid;
    this.direction[slot] = direction;
    this.fate[slot] = fate;
  }

  isDead({ slot }: Operation): boolean {
    return this.fate[slot] >= Fate.False;
  }

  /** Whether an operation is on the other side of some branch from the path with this tag. */
  excludes({ slot }: Operation, valid: number, direction: number): boolean {
    return (this.valid[slot] & valid & (this.direction[slot] ^ direction)) !== 0;
  }

  exclusive(one: Operation, { slot }: Operation): boolean {
    return this.excludes(one, this.valid[slot], this.direction[slot]);
  }

  /** Whether `older` depends on a branch that `younger` does not, and so may or may not come before it. */
  isUndecided(older: Operation, younger: Operation): boolean {
    return (this.valid[older.slot] & ~this.valid[younger.slot]) !== 0;
  }

  announceResolution(): void {
    this.parts.scheduler.announce(this.resolution, this.parts.clock.now + 1);
    this.resolution.readyAt = UNKNOWN;
  }

  /** Stops the operation at `position` where it stands. What has not been dispatched always becomes a hole. */
  kill(position: number, fate: Fate.False | Fate.Hole): void {
    const { queue, renamer, core, observer } = this.parts;
    const operation = queue.at(position);
    const { kind, destination } = operation.instruction;
    if (position >= queue.dispatched) {
      this.label(operation, 0, 0, Fate.Hole);
      operation.instruction = HOLE;
      return;
    }
    this.label(operation, 0, 0, fate);
    this.stop(operation);
    if (fate === Fate.False) {
      observer?.disable(operation);
      return;
    }
    this.holes++;
    core.squashed++;
    observer?.leave(operation, 'squashed');
    if (destination >= 0) renamer.free(operation.destination);
    operation.instruction = kind === Kind.Load ? LOAD_HOLE : kind === Kind.Store ? STORE_HOLE : HOLE;
  }

  /** Holes that nothing has been fetched after need not pass through the front end. */
  trimFrontEnd(): void {
    const { queue } = this.parts;
    while (queue.fetched > queue.dispatched && this.isDead(queue.at(queue.fetched - 1))) queue.fetched--;
  }

  private stop(operation: Operation): void {
    const { scheduler, reports, loads, stores, clock } = this.parts;
    const { kind } = operation.instruction;
    scheduler.remove(operation);
    reports.withdraw(operation);
    operation.doneAt = clock.now;
    if (kind === Kind.Load) loads.at(operation.loadPosition).executed = false;
    else if (kind === Kind.Store) {
      const entry = stores.at(operation.storePosition);
      entry.bytes = 0;
      scheduler.announce(entry.executed, clock.now + 1);
    }
  }
}

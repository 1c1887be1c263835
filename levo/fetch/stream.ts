import { Instruction } from '../../core/isa/instruction.js';

const SERIAL_MASK = 0x3fffffff;

/** Serial numbers count fetched instructions and wrap round, so they are compared by their difference. */
export function serialAfter(serial: number, steps: number): number {
  return (serial + steps) & SERIAL_MASK;
}

export function serialsBetween(earlier: number, later: number): number {
  return ((later - earlier) << 2) >> 2;
}

/** An instruction as the fetch unit hands it to a station. */
export class Fetched {
  instruction = new Instruction();
  serial = 0;
  /** The address of the instruction fetched after it. */
  fetchedNext = 0;
  predictedNext = 0;
  /** A near branch or jump fetched in static order: predicates, not fetch, take control to its target. */
  predicated = false;
  /** The target of an earlier predicated branch, as the tracking buffer of veiled predication marks it. */
  join = false;
  /** Fetch expected it to be enabled. */
  onPath = true;
  doubtful = false;
  /** It has redirected fetch. */
  redirected = false;
  /** The cycle from which it can be dispatched. */
  readyAt = 0;

  /** `slot` is also its place in the branch unit. */
  constructor(readonly slot: number) {}
}

/** The instructions in the window, followed by those in the dispatch buffer, in the order of their fetch. */
export class Stream {
  /** The serial of the next instruction to be dispatched. */
  dispatched = 0;
  /** The serial of the next instruction to be fetched. */
  fetched = 0;
  readonly capacity: number;
  private readonly entries: Fetched[];
  /** The address of each entry, to be searched. */
  private readonly addresses: Int32Array;

  constructor(least: number) {
    this.capacity = 1 << Math.ceil(Math.log2(least + 1));
    this.addresses = new Int32Array(this.capacity);
    this.entries = Array.from({ length: this.capacity }, (_, slot) => new Fetched(slot));
  }

  at(serial: number): Fetched {
    return this.entries[serial & (this.capacity - 1)];
  }

  buffered(): number {
    return serialsBetween(this.dispatched, this.fetched);
  }

  append(instruction: Instruction, readyAt: number): Fetched {
    const entry = this.at(this.fetched);
    entry.instruction = instruction;
    this.addresses[entry.slot] = instruction.pc;
    entry.serial = this.fetched;
    entry.fetchedNext = instruction.fallThrough;
    entry.predictedNext = instruction.fallThrough;
    entry.predicated = false;
    entry.join = false;
    entry.redirected = false;
    entry.readyAt = readyAt;
    this.fetched = serialAfter(this.fetched, 1);
    return entry;
  }

  /** Forgets everything from `serial` on. */
  truncate(serial: number): void {
    this.dispatched = serial;
    this.fetched = serial;
  }

  /** The first instruction after `serial` that has this address; an unrolled loop may hold it again later. */
  find(serial: number, pc: number): Fetched | null {
    for (let next = serialAfter(serial, 1); next !== this.fetched; next = serialAfter(next, 1)) {
      if (this.addresses[next & (this.capacity - 1)] === pc) return this.at(next);
    }
    return null;
  }
}

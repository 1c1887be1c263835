import { bound } from '../bound.js';
import { ifRegister, Kind, REGISTERS } from '../isa/instruction.js';
import type { Guest } from '../program/guest.js';

/** How far ahead of commit a machine may look. */
export const LOOK_AHEAD = 32768;

const BATCH = 128;
const SLOTS = 2 * LOOK_AHEAD;
/** An instruction's fields lie together, in one line of the host's cache. */
const SLOT_WORDS = 16;

/** Where a field lies in its slot. */
export enum Field {
  Pc,
  NextPc,
  Address,
  Low,
  High,
  Flags,
  Low1,
  High1,
  Low2,
  High2,
  Low3,
  High3,
  Faulted,
}

/** Why the reference has stopped after its latest instruction. */
enum Barrier {
  None,
  /** It is serial or faults, and takes effect only when the machine commits it. */
  Pending,
  /** It wrote a watched word or a timer expired, and the environment acts only when the machine commits it. */
  Watched,
}

/** The ring of a finished run: tiny programs are run by the million. */
let spareRing: Int32Array | null = null;

/**
 * The correct path: the reference interpreter, run ahead of commit in batches on its own copy of the guest.
 * Each array is indexed by what `slot` returns, and by nothing else. Operands that an instruction lacks are zero.
 */
export class ReferenceTrace {
  readonly pc: Int32Array;
  /** For a serial or faulting instruction, only a guess: its fall-through. */
  readonly nextPc: Int32Array;
  readonly address: Int32Array;
  readonly low1: Int32Array;
  readonly high1: Int32Array;
  readonly low2: Int32Array;
  readonly high2: Int32Array;
  readonly low3: Int32Array;
  readonly high3: Int32Array;
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly flags: Int32Array;
  /** 1 where the record's `faulted` should be set. */
  readonly faulted: Int32Array;
  /** All fields at once, as `words[slot + Field.Low]`: faster for whoever reads many. */
  readonly words: Int32Array;
  readonly reference: Guest;
  /** The number of the first instruction that has no slot yet. */
  private produced = 0;
  private barrier = Barrier.None;
  private ended = false;
  private slotMask = SLOTS - 1;

  constructor(guest: Guest) {
    this.reference = guest.copy();
    this.words = spareRing ?? new Int32Array(SLOTS * SLOT_WORDS);
    spareRing = null;
    // One array for each field, all over the same words, each starting at its own field.
    const fields = Array.from({ length: Field.Faulted + 1 }, (_, field) => this.words.subarray(field));
    [this.pc, this.nextPc, this.address, this.low, this.high, this.flags] = fields;
    [this.low1, this.high1, this.low2, this.high2, this.low3, this.high3, this.faulted] = fields.slice(Field.Low1);
  }

  /** Promises, before the first `slot`, to look no further ahead of commit. A short ring stays in the host's cache. */
  narrow(lookAhead: number): void {
    this.slotMask = Math.min(SLOTS, 1 << Math.ceil(Math.log2(lookAhead + 2 * BATCH))) - 1;
  }

  /** Where instruction number `n` is, or -1 if it lies beyond a serial or faulting one that has not acted yet. */
  slot(n: number): number {
    if (n >= this.produced) {
      if (this.barrier !== Barrier.None || this.ended) return -1;
      const { hart, interruptAt } = this.reference;
      this.runAhead(Math.min(n - this.produced + BATCH, interruptAt - hart.retired));
      if (hart.retired >= interruptAt) this.barrier = Barrier.Watched;
      if (n >= this.produced) return -1;
    }
    return Math.imul(n & this.slotMask, SLOT_WORDS);
  }

  /** The barrier has acted, and instruction number `n` comes next, from this state. */
  resume(guest: Guest, n: number): void {
    this.reference.hart.copyFrom(guest.hart);
    this.reference.interruptAt = guest.interruptAt;
    this.reference.clearDisturbance();
    this.produced = n;
    this.barrier = Barrier.None;
  }

  /** The guest has ended. */
  end(): void {
    if (!this.ended) spareRing = this.words;
    this.ended = true;
    this.produced = 0;
  }

  private readonly runAhead = bound((count: number): void => {
    const { reference, words } = this;
    const { hart, memory, datapath } = reference;
    const { registers } = hart;
    const slotMask = Math.imul(this.slotMask, SLOT_WORDS);
    let slot = Math.imul(this.produced, SLOT_WORDS) & slotMask;
    let done = 0;
    let pc = hart.pc;
    for (; done < count && this.barrier === Barrier.None; done++, slot = (slot + SLOT_WORDS) & slotMask) {
      const instruction = reference.decode(pc);
      const { kind, source1, source2, source3, destination } = instruction;
      const at1 = 2 * (source1 & (REGISTERS - 1));
      const at2 = 2 * (source2 & (REGISTERS - 1));
      const low1 = registers[at1] & ifRegister(source1);
      const high1 = registers[at1 + 1] & ifRegister(source1);
      const low2 = registers[at2] & ifRegister(source2);
      const high2 = registers[at2 + 1] & ifRegister(source2);
      const low3 = source3 < 0 ? 0 : registers[2 * source3];
      const high3 = source3 < 0 ? 0 : registers[2 * source3 + 1];
      words[slot + Field.Pc] = pc;
      words[slot + Field.Low1] = low1;
      words[slot + Field.High1] = high1;
      words[slot + Field.Low2] = low2;
      words[slot + Field.High2] = high2;
      words[slot + Field.Low3] = low3;
      words[slot + Field.High3] = high3;
      if (kind === Kind.Serial) {
        this.stopAt(slot, instruction.fallThrough, 0);
        continue;
      }

      datapath.execute(instruction, low1, high1, low2, high2, low3, high3);
      const { address } = datapath;
      words[slot + Field.Address] = address;
      if (datapath.faulted || (kind === Kind.Load && !memory.load(address, instruction.bytes))) {
        this.stopAt(slot, instruction.fallThrough, 1);
        continue;
      }
      if (kind === Kind.Load) datapath.finishLoad(instruction, memory.low, memory.high);
      else if (kind === Kind.Store) {
        if (!memory.store(address, instruction.bytes, low2, high2)) {
          this.stopAt(slot, instruction.fallThrough, 0);
          continue;
        }
        if (memory.disturbed && reference.clearDisturbance()) this.barrier = Barrier.Watched;
      }

      pc = datapath.nextPc;
      words[slot + Field.NextPc] = pc;
      words[slot + Field.Low] = datapath.low;
      words[slot + Field.High] = datapath.high;
      words[slot + Field.Flags] = datapath.flags;
      words[slot + Field.Faulted] = 0;
      hart.floatFlags |= datapath.flags;
      if (destination >= 0) {
        registers[2 * destination] = datapath.low;
        registers[2 * destination + 1] = datapath.high;
      }
    }
    hart.pc = pc;
    hart.retired += this.barrier === Barrier.Pending ? done - 1 : done;
    this.produced += done;
  });

  private stopAt(slot: number, fallThrough: number, faulted: number): void {
    this.nextPc[slot] = fallThrough;
    this.low[slot] = 0;
    this.high[slot] = 0;
    this.flags[slot] = 0;
    this.faulted[slot] = faulted;
    this.barrier = Barrier.Pending;
  }
}

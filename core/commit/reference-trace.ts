import { Kind } from '../isa/instruction.js';
import type { Guest } from '../program/guest.js';

/** How far ahead of commit a machine may look. */
export const LOOK_AHEAD = 32768;

const BATCH = 128;
const FIELDS = 13;

/** Why the reference has stopped after its latest instruction. */
enum Barrier {
  None,
  /** It is serial or faults, and takes effect only when the machine commits it. */
  Pending,
  /** It wrote a watched word or a timer expired, and the environment acts only when the machine commits it. */
  Watched,
}

/** Rings of finished runs, by capacity: tiny programs are run by the million. */
const spareRings = new Map<number, Int32Array[]>();

function takeRing(capacity: number): Int32Array[] {
  const spare = spareRings.get(capacity);
  spareRings.delete(capacity);
  if (spare) return spare;
  // The gap keeps the fields of one slot in different sets of the host's cache.
  const stride = 4 * capacity + 64;
  const buffer = new ArrayBuffer(FIELDS * stride);
  return Array.from({ length: FIELDS }, (_, field) => new Int32Array(buffer, field * stride, capacity));
}

/**
 * The correct path: the reference interpreter, run ahead of commit in batches on its own copy of the guest.
 * Each array is indexed by `slot`. Operands that an instruction lacks are zero.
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
  readonly reference: Guest;
  private readonly ring: Int32Array[];
  private readonly mask: number;
  /** The number of the first instruction that has no slot yet. */
  private produced = 0;
  private barrier = Barrier.None;
  private ended = false;

  /** Without `lookAhead` it serves only the instruction that is committing, from a ring that stays in the host's cache. */
  constructor(guest: Guest, lookAhead: boolean) {
    this.reference = guest.copy();
    this.mask = (lookAhead ? 2 * LOOK_AHEAD : BATCH) - 1;
    const ring = takeRing(this.mask + 1);
    this.ring = ring;
    [this.pc, this.nextPc, this.address, this.low, this.high, this.flags, this.faulted] = ring;
    [this.low1, this.high1, this.low2, this.high2, this.low3, this.high3] = ring.slice(7);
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
    return n & this.mask;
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
    if (!this.ended) spareRings.set(this.mask + 1, this.ring);
    this.ended = true;
    this.produced = 0;
  }

  private runAhead(count: number): void {
    const { reference, mask } = this;
    const { hart, memory, datapath } = reference;
    const { registers } = hart;
    let slot = this.produced & mask;
    let done = 0;
    let pc = hart.pc;
    for (; done < count && this.barrier === Barrier.None; done++, slot = (slot + 1) & mask) {
      const instruction = reference.decode(pc);
      const { kind, source1, source2, source3, destination } = instruction;
      const low1 = source1 < 0 ? 0 : registers[2 * source1];
      const high1 = source1 < 0 ? 0 : registers[2 * source1 + 1];
      const low2 = source2 < 0 ? 0 : registers[2 * source2];
      const high2 = source2 < 0 ? 0 : registers[2 * source2 + 1];
      const low3 = source3 < 0 ? 0 : registers[2 * source3];
      const high3 = source3 < 0 ? 0 : registers[2 * source3 + 1];
      this.pc[slot] = pc;
      this.low1[slot] = low1;
      this.high1[slot] = high1;
      this.low2[slot] = low2;
      this.high2[slot] = high2;
      this.low3[slot] = low3;
      this.high3[slot] = high3;
      if (kind === Kind.Serial) {
        this.stopAt(slot, instruction.fallThrough, 0);
        continue;
      }

      datapath.execute(instruction, low1, high1, low2, high2, low3, high3);
      const { address } = datapath;
      this.address[slot] = address;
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
      this.nextPc[slot] = pc;
      this.low[slot] = datapath.low;
      this.high[slot] = datapath.high;
      this.flags[slot] = datapath.flags;
      this.faulted[slot] = 0;
      hart.floatFlags |= datapath.flags;
      if (destination >= 0) {
        registers[2 * destination] = datapath.low;
        registers[2 * destination + 1] = datapath.high;
      }
    }
    hart.pc = pc;
    hart.retired += this.barrier === Barrier.Pending ? done - 1 : done;
    this.produced += done;
  }

  private stopAt(slot: number, fallThrough: number, faulted: number): void {
    this.nextPc[slot] = fallThrough;
    this.low[slot] = 0;
    this.high[slot] = 0;
    this.flags[slot] = 0;
    this.faulted[slot] = faulted;
    this.barrier = Barrier.Pending;
  }
}

import { type Instruction, Kind } from '../../../core/isa/instruction.js';

/** Numbers of reorder buffer entries, physical registers and load-store queue entries: counts, or differences. */
export class Allocation {
  entries = 0;
  registers = 0;
  accesses = 0;

  clear(): void {
    this.entries = 0;
    this.registers = 0;
    this.accesses = 0;
  }

  copy(other: Allocation): void {
    this.entries = other.entries;
    this.registers = other.registers;
    this.accesses = other.accesses;
  }

  equals(other: Allocation): boolean {
    return this.entries === other.entries && this.registers === other.registers && this.accesses === other.accesses;
  }

  /** Adds another, or with a `sign` of -1 takes it away. */
  add(other: Allocation, sign: number): void {
    this.entries += sign * other.entries;
    this.registers += sign * other.registers;
    this.accesses += sign * other.accesses;
  }

  /** Adds what one instruction needs. */
  take({ kind, destination }: Instruction): void {
    this.entries++;
    if (destination >= 0) this.registers++;
    if (kind === Kind.Load || kind === Kind.Store) this.accesses++;
  }

  /** Becomes the gap that evens out a difference between two directions, on the one that has `sign`. */
  makeGap(difference: Allocation, sign: number): void {
    this.entries = Math.max(0, -sign * difference.entries) | 0;
    this.registers = Math.max(0, -sign * difference.registers) | 0;
    this.accesses = Math.max(0, -sign * difference.accesses) | 0;
  }

  largest(): number {
    return Math.max(Math.abs(this.entries), Math.abs(this.registers), Math.abs(this.accesses));
  }
}

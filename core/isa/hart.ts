import { REGISTERS } from './instruction.js';

export enum Privilege {
  User = 0,
  Machine = 3,
}

/** A hart as plain JSON, for checkpoints. */
export interface SavedHart {
  pc: number;
  registers: number[];
  floatFlags: number;
  roundingMode: number;
  retired: number;
  reserved: boolean;
  reservation: number;
  privilege: number;
  control: number[];
}

/** Room for the privileged registers that an ISA keeps. */
export const CONTROL_REGISTERS = 16;

/** The architected state of one hardware thread. */
export class Hart {
  pc = 0;
  /**
   * `[2r]` is the low half of register `r` and `[2r + 1]` the high half; 0-31 are integer and 32-63 floating.
   * On a 32-bit ISA the high half of an integer register is the sign extension of the low half.
   */
  readonly registers = new Int32Array(2 * REGISTERS);
  floatFlags = 0;
  roundingMode = 0;
  /** Instructions completed. Whoever runs the hart counts them; the guest's clocks derive from this. */
  retired = 0;
  /** Whether a load-reserved still holds the address in `reservation`. */
  reserved = false;
  reservation = 0;
  /** A bare-metal program starts in `Machine`. */
  privilege: Privilege = Privilege.User;
  /** Privileged registers, as pairs of halves. Their order is private to the ISA. */
  readonly control = new Int32Array(2 * CONTROL_REGISTERS);

  copyFrom(other: Hart): void {
    this.restore(other);
  }

  clone(): Hart {
    const copy = new Hart();
    copy.copyFrom(this);
    return copy;
  }

  save(): SavedHart {
    return { ...this, registers: [...this.registers], control: [...this.control] };
  }

  restore(saved: SavedHart | Hart): void {
    this.pc = saved.pc;
    this.registers.set(saved.registers);
    this.floatFlags = saved.floatFlags;
    this.roundingMode = saved.roundingMode;
    this.retired = saved.retired;
    this.reserved = saved.reserved;
    this.reservation = saved.reservation;
    this.privilege = saved.privilege;
    this.control.set(saved.control);
  }
}

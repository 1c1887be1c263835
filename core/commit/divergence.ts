import type { Instruction } from '../isa/instruction.js';
import type { Guest } from '../program/guest.js';

export interface Mismatch {
  readonly field: string;
  readonly got: string;
  readonly expected: string;
}

/** A machine tried to commit something that the program does not do. */
export class Divergence extends Error implements Mismatch {
  override readonly name = 'Divergence';
  readonly field: string;
  readonly got: string;
  readonly expected: string;

  /** `index` is how many instructions had committed before. */
  constructor(
    guest: Guest,
    readonly instruction: Instruction,
    readonly index: number,
    { field, got, expected }: Mismatch,
  ) {
    const where = `${guest.symbols.describe(instruction.pc)}, \`${guest.isa.disassemble(instruction)}\``;
    super(`instruction ${index} at ${where}: ${field} is ${got}, expected ${expected}`);
    this.field = field;
    this.got = got;
    this.expected = expected;
  }
}

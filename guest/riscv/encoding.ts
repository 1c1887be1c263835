import { lowestBit } from '../../core/bits.js';
import { Kind } from '../../core/isa/instruction.js';
import type { Operation } from './operation.js';

/** The bits of an instruction that each name in an operand syntax takes up. */
export const FIELDS = {
  rd: 0x00000f80,
  rs1: 0x000f8000,
  rs2: 0x01f00000,
  fd: 0x00000f80,
  fs1: 0x000f8000,
  fs2: 0x01f00000,
  fs3: 0xf8000000,
  /** Twelve signed bits, in the I format. */
  imm: 0xfff00000,
  /** Twelve signed bits, in the S format. */
  offset: 0xfe000f80,
  upper: 0xfffff000,
  branch: 0xfe000f80,
  jump: 0xfffff000,
  /** Six bits, of which RV32 allows five. */
  shamt: 0x03f00000,
  shamtw: 0x01f00000,
  csr: 0xfff00000,
  uimm: 0x000f8000,
  pred: 0x0f000000,
  succ: 0x00f00000,
  /** A rounding mode, which assembly may leave out for `dyn`. */
  rm: 0x00007000,
  /** The same on an operation that is always exact, where leaving it out means `rne`. */
  exact: 0x00007000,
} as const;

export type Field = keyof typeof FIELDS;

interface Traits {
  kind?: Kind;
  bytes?: number;
  /** The one word size that has this instruction. */
  only?: 32 | 64;
  /** What it does on RV32, where that differs. */
  narrow?: Operation;
  /** Bits outside every operand that may hold anything. */
  ignored?: number;
}

/** One row of an extension's table. It drives the decoder, the disassembler and the assembler. */
export interface Encoding extends Traits {
  name: string;
  /** The instruction with all its fields zero. */
  match: number;
  mask: number;
  /** As in assembly, with the names of `FIELDS`: `rd,imm(rs1)`. */
  syntax: string;
  fields: Field[];
  operation: Operation;
  kind: Kind;
}

export function row(name: string, match: number, syntax: string, operation: Operation, traits: Traits = {}): Encoding {
  const fields = (syntax.match(/\w+/g) ?? []) as Field[];
  const mask = ~fields.reduce((bits, field) => bits | FIELDS[field], traits.ignored ?? 0);
  // Every row has every trait, so that V8 compiles the decoder for one shape of row.
  const { kind = Kind.Alu, bytes, only, narrow, ignored } = traits;
  return { name, match: match | 0, mask, syntax, fields, operation, kind, bytes, only, narrow, ignored };
}

/** The value of a field: a register's number within its file, or an immediate as the instruction uses it. */
export function fieldValue(field: Field, bits: number): number {
  switch (field) {
    case 'imm':
      return bits >> 20;
    case 'offset':
      return ((bits >> 25) << 5) | ((bits >> 7) & 31);
    case 'upper':
      return bits & ~0xfff;
    case 'branch':
      return ((bits >> 31) << 12) | ((bits << 4) & 0x800) | ((bits >> 20) & 0x7e0) | ((bits >> 7) & 0x1e);
    case 'jump':
      return ((bits >> 31) << 20) | (bits & 0xff000) | ((bits >> 9) & 0x800) | ((bits >> 20) & 0x7fe);
    default:
      return (bits & FIELDS[field]) >>> lowestBit(FIELDS[field]);
  }
}

/** The inverse of `fieldValue`. What does not fit is dropped. */
export function fieldBits(field: Field, value: number): number {
  switch (field) {
    case 'offset':
      return ((value >> 5) << 25) | ((value & 31) << 7);
    case 'upper':
      return value & ~0xfff;
    case 'branch':
      return ((value >> 12) << 31) | ((value & 0x800) >> 4) | ((value & 0x7e0) << 20) | ((value & 0x1e) << 7);
    case 'jump':
      return ((value >> 20) << 31) | (value & 0xff000) | ((value & 0x800) << 9) | ((value & 0x7fe) << 20);
    default:
      return (value << lowestBit(FIELDS[field])) & FIELDS[field];
  }
}

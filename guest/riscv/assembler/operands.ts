import { type Field, fieldBits } from '../encoding.js';
import { Csr, FIRST_FLOAT_REGISTER, REGISTER_NAMES, ROUNDING_NAMES } from '../names.js';
import { type Cursor, quote } from './cursor.js';
import { evaluate, evaluateWithin } from './expression.js';
import { foreignControlRegister } from './foreign.js';
import type { Pass } from './pass.js';
import { PAGE_BYTES } from './section.js';

/** How an operand looks before it is evaluated. */
export type Shape = 'integer' | 'float' | 'memory' | 'expression';

interface OperandKind {
  readonly shape: Shape;
  /** What to call it in a message. */
  readonly what: string;
  /** Reads the operand, and returns its bits in their places. */
  read(cursor: Cursor, pass: Pass): number;
}

const BARE_NUMBER = /[-+]?(?:\d+|0x[\da-f]+)\s*$/iy;
const BARE_BASE = /\(\s*\w+\s*\)\s*(?:,|$)/y;
/** In `%lo(s1)` the brackets hold a symbol, though it is named like a register. */
const BASE = /(?<!%[a-z_]+\s*)\(\s*(\w+)\s*\)$/;

const registerNumbers = new Map<string, number>([
  ['fp', REGISTER_NAMES.indexOf('s0')],
  ...REGISTER_NAMES.flatMap((name, number): [string, number][] => [
    [name, number],
    [number < FIRST_FLOAT_REGISTER ? `x${number}` : `f${number - FIRST_FLOAT_REGISTER}`, number],
  ]),
]);

export function isRegister(text: string): boolean {
  return registerNumbers.has(text.toLowerCase());
}

export function shapeOf(operand: string): Shape {
  const text = operand.trim().toLowerCase();
  const register = registerNumbers.get(text);
  if (register !== undefined) return register < FIRST_FLOAT_REGISTER ? 'integer' : 'float';
  const base = text.endsWith(')') ? registerNumbers.get(BASE.exec(text)?.[1] ?? '') : undefined;
  return base !== undefined && base < FIRST_FLOAT_REGISTER ? 'memory' : 'expression';
}

/** A register's number within its file, which its shape has settled already. */
export function readRegister(cursor: Cursor): number {
  return (registerNumbers.get(cursor.name().toLowerCase()) ?? cursor.expected('a register')) % FIRST_FLOAT_REGISTER;
}

/** How far a target is from the instruction. It is zero while the target is unknown. */
function readDisplacement(cursor: Cursor, pass: Pass): number {
  const start = cursor.mark();
  // To Ripes and Venus, whose code begins at 0, a bare number is a displacement. To GNU as it is an address.
  const fromZero = pass.dialect === 'ripes' || pass.dialect === 'venus';
  const relative = fromZero && cursor.match(BARE_NUMBER) !== '';
  cursor.index = start;
  pass.unknown = false;
  const distance = Number(evaluate(cursor, pass)) - (relative ? 0 : pass.here);
  if (pass.unknown) return 0;
  if (!fromZero && Math.abs(distance + pass.here) < PAGE_BYTES) {
    pass.complain(cursor, start, 'this target is not in the program; use a label, or .+8 for 8 bytes ahead');
  }
  if (distance % 2 !== 0) pass.complain(cursor, start, 'this target is at an odd address; put .balign 4 before it');
  if (distance < -(1 << 20) || distance >= 1 << 20) {
    pass.complain(cursor, start, 'this target is over 1 MiB away; use call or tail');
  }
  return distance;
}

function register(shape: Shape, field: Field, also: Field = field): OperandKind {
  return {
    shape,
    what: shape === 'float' ? 'a floating-point register' : 'an integer register',
    read(cursor) {
      const number = readRegister(cursor);
      return fieldBits(field, number) | fieldBits(also, number);
    },
  };
}

function expression(what: string, read: OperandKind['read']): OperandKind {
  return { shape: 'expression', what, read };
}

function number(what: string, min: number, max: number, field: Field): OperandKind {
  const subject = what.replace(/^an? /, 'the ');
  return expression(what, (cursor, pass) => fieldBits(field, evaluateWithin(cursor, pass, min, max, subject)));
}

function memory(what: string, min: number, max: number, field: Field): OperandKind {
  return {
    shape: 'memory',
    what,
    read(cursor, pass) {
      const start = cursor.mark();
      const bare = cursor.match(BARE_BASE) !== '';
      cursor.index = start;
      const remedy = max === 0 ? '' : 'put it in a register with la or li, and add that to the base';
      const offset = bare ? 0 : evaluateWithin(cursor, pass, min, max, 'the offset', remedy);
      cursor.expect('(');
      const base = readRegister(cursor);
      cursor.expect(')');
      return fieldBits(field, offset) | fieldBits('rs1', base);
    },
  };
}

function fenceSet(field: Field): OperandKind {
  const what = 'some of the letters iorw';
  return expression(what, (cursor) => {
    const letters = cursor.match(/i?o?r?w?/iy).toLowerCase() || cursor.expected(what);
    return [...letters].reduce((bits, letter) => bits | fieldBits(field, 8 >> 'iorw'.indexOf(letter)), 0);
  });
}

function readCsr(cursor: Cursor, pass: Pass): number {
  const start = cursor.mark();
  const name = cursor.name();
  const known = Csr[name.toLowerCase() as keyof typeof Csr];
  if (typeof known === 'number') return fieldBits('csr', known);
  const foreign = pass.symbols.has(name) ? undefined : foreignControlRegister(name);
  if (foreign !== undefined) cursor.fail(foreign, start);
  cursor.index = start;
  return fieldBits('csr', evaluateWithin(cursor, pass, 0, 4095, 'the CSR number'));
}

const rounding = expression('a rounding mode', (cursor) => {
  const start = cursor.mark();
  const name = cursor.requiredName().toLowerCase();
  const mode = name.length === 3 ? ROUNDING_NAMES.indexOf(name) : -1;
  if (mode < 0) cursor.fail(`${quote(name)} is not a rounding mode; use rne, rtz, rdn, rup, rmm or dyn`, start);
  return fieldBits('rm', mode);
});

const wordShift = number('a shift', 0, 31, 'shamtw');
const doublewordShift = number('a shift', 0, 63, 'shamt');

/** By their names in the syntax of the encoding tables. */
export const operandKinds = {
  rd: register('integer', 'rd'),
  rs1: register('integer', 'rs1'),
  rs2: register('integer', 'rs2'),
  fd: register('float', 'fd'),
  fs1: register('float', 'fs1'),
  fs2: register('float', 'fs2'),
  fs3: register('float', 'fs3'),
  /** One register in two places, as in `fmv.d` and `c.add`. */
  fs: register('float', 'fs1', 'fs2'),
  rds: register('integer', 'rd', 'rs1'),
  imm: number('an immediate', -2048, 2047, 'imm'),
  uimm: number('an immediate', 0, 31, 'uimm'),
  upper: expression('an immediate', (cursor, pass) => {
    return evaluateWithin(cursor, pass, pass.dialect === 'gnu' ? 0 : -0x80000, 0xfffff, 'the immediate') << 12;
  }),
  tprel: expression('%tprel_add', (cursor, pass) => evaluateWithin(cursor, pass, 0, 0, 'the fourth operand')),
  shamtw: wordShift,
  shamt: expression('a shift', (cursor, pass) =>
    (pass.wordBits === 64 ? doublewordShift : wordShift).read(cursor, pass),
  ),
  'imm(rs1)': memory('an address such as 8(sp)', -2048, 2047, 'imm'),
  'offset(rs1)': memory('an address such as 8(sp)', -2048, 2047, 'offset'),
  '(rs1)': memory('an address such as (a0)', 0, 0, 'imm'),
  /** Gives the displacement itself, since a branch that cannot reach becomes two instructions. */
  branch: expression('a label', readDisplacement),
  jump: expression('a label', (cursor, pass) => fieldBits('jump', readDisplacement(cursor, pass))),
  /** A compressed branch's. Clamping keeps a far one from wrapping round to something that would fit. */
  near: expression('a label', (cursor, pass) =>
    fieldBits('branch', Math.min(Math.max(readDisplacement(cursor, pass), -4096), 4094)),
  ),
  variable: expression('a label', readDisplacement),
  pred: fenceSet('pred'),
  succ: fenceSet('succ'),
  csr: expression('a CSR', readCsr),
  rm: rounding,
  exact: rounding,
} satisfies Record<string, OperandKind>;

export type Operand = keyof typeof operandKinds;

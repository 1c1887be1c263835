import { type Cursor, quote } from './cursor.js';
import type { Pass } from './pass.js';
import { Access } from './section.js';

const OPERATOR = /<<|>>|<=|>=|<>|==|!=|&&|\|\||[-+*/%&|^<>]/y;
const NUMBER = /\d\w*/y;
const RELOCATION = /^((pcrel_|tprel_)?(hi|lo)|tprel_add|(got|tls_ie|tls_gd)_pcrel_hi)$/;
const DEEPEST = 200;

type Operator = readonly [precedence: number, apply: (left: bigint, right: bigint) => bigint];

const truth = (condition: boolean): bigint => (condition ? -1n : 0n);

/** GNU's precedence, which is not C's: shifts bind like `*`, and the bitwise operators more tightly than `+`. */
const OPERATORS: Readonly<Record<string, Operator>> = {
  '*': [6, (a, b) => a * b],
  '/': [6, (a, b) => a / b],
  '%': [6, (a, b) => a % b],
  '<<': [6, (a, b) => (b < 0n || b > 63n ? 0n : a << b)],
  '>>': [6, (a, b) => (b < 0n || b > 63n ? 0n : BigInt.asUintN(64, a) >> b)],
  '|': [5, (a, b) => a | b],
  '&': [5, (a, b) => a & b],
  '^': [5, (a, b) => a ^ b],
  '+': [4, (a, b) => a + b],
  '-': [4, (a, b) => a - b],
  '==': [3, (a, b) => truth(a === b)],
  '!=': [3, (a, b) => truth(a !== b)],
  '<>': [3, (a, b) => truth(a !== b)],
  '<': [3, (a, b) => truth(a < b)],
  '>': [3, (a, b) => truth(a > b)],
  '<=': [3, (a, b) => truth(a <= b)],
  '>=': [3, (a, b) => truth(a >= b)],
  '&&': [2, (a, b) => BigInt(a !== 0n && b !== 0n)],
  '||': [1, (a, b) => BigInt(a !== 0n || b !== 0n)],
};

/** The upper 20 bits of a 32-bit value, rounded so that adding the signed `lowPart` gives the value back. */
export function highPart(value: bigint): bigint {
  return ((value + 0x800n) >> 12n) & 0xfffffn;
}

export function lowPart(value: bigint): bigint {
  return BigInt.asIntN(12, value);
}

/** Reads an expression, and gives its value as a signed 64-bit number. */
export function evaluate(cursor: Cursor, pass: Pass, tighterThan = 0, depth = 0): bigint {
  let left = operand(cursor, pass, depth);
  for (;;) {
    const next = cursor.peek();
    if (next === '' || next === ',' || next === '(' || next === ')') return left;
    const start = cursor.index;
    const sign = cursor.match(OPERATOR);
    if (sign === '' || OPERATORS[sign][0] <= tighterThan) {
      cursor.index = start;
      return left;
    }
    const [precedence, apply] = OPERATORS[sign];
    const right = evaluate(cursor, pass, precedence, depth);
    if (right === 0n && (sign === '/' || sign === '%')) pass.complain(cursor, start, 'this divides by zero');
    else left = BigInt.asIntN(64, apply(left, right));
  }
}

/** On RV32 a negative number may be written as its 32 bits, as in `0xffffff00`. */
function asSigned(value: bigint, { wordBits }: Pass): bigint {
  return wordBits === 32 && value >> 32n === 0n ? BigInt.asIntN(32, value) : value;
}

/** Reads an expression that must lie in a range. One that does not is complained of, and reads as `min`. */
export function evaluateWithin(
  cursor: Cursor,
  pass: Pass,
  min: number,
  max: number,
  what: string,
  remedy = '',
): number {
  const start = cursor.mark();
  const value = evaluate(cursor, pass);
  const signed = min < 0 ? asSigned(value, pass) : value;
  if (signed >= min && signed <= max) return Number(signed);
  pass.complain(cursor, start, `${what} must be from ${min} to ${max}, not ${value}${remedy && `; ${remedy}`}`);
  return min;
}

function operand(cursor: Cursor, pass: Pass, depth: number): bigint {
  if (depth > DEEPEST) cursor.fail('this expression is nested too deeply; simplify it');
  const first = cursor.peek();
  const start = cursor.index;
  if (first >= '0' && first <= '9') return number(cursor, pass);
  if (cursor.accept('-')) return BigInt.asIntN(64, -operand(cursor, pass, depth + 1));
  if (cursor.accept('+')) return operand(cursor, pass, depth + 1);
  if (cursor.accept('~')) return ~operand(cursor, pass, depth + 1);
  if (cursor.accept('!')) return BigInt(operand(cursor, pass, depth + 1) === 0n);
  if (cursor.accept('%')) return relocation(cursor, pass, depth);
  if (first === '(') return bracketed(cursor, pass, depth);
  if (cursor.accept("'")) {
    const [code, ...more] = cursor.character();
    if (more.length > 0) cursor.fail('a character constant must be ASCII; use a string', start);
    cursor.accept("'");
    return BigInt(code);
  }
  return pass.lookUp(cursor.name() || cursor.expected('a number or a symbol'), cursor, start);
}

function bracketed(cursor: Cursor, pass: Pass, depth: number): bigint {
  cursor.expect('(');
  const value = evaluate(cursor, pass, 0, depth + 1);
  cursor.expect(')');
  return value;
}

function number(cursor: Cursor, pass: Pass): bigint {
  const start = cursor.index;
  const text = cursor.match(NUMBER);
  if (text.length === 1) return BigInt(text);
  if (/^\d+[fb]$/.test(text)) return pass.lookUpLocal(text.slice(0, -1), text.endsWith('f'), cursor, start);
  const digits = /^([1-9]\d*|0x[\da-f]+|0b[01]+|0[0-7]*)u?l{0,2}$/i.exec(text)?.[1];
  if (digits === undefined) cursor.fail(`${quote(text)} is not a number; write 42, 0x2a, 0b101010 or 052`, start);
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value >> 64n !== 0n) cursor.fail(`${quote(text)} does not fit in 64 bits`, start);
  return BigInt.asIntN(64, value);
}

/** Makes an entry in the global offset table, from which position-independent code loads an address. */
export function offsetTableEntry(pass: Pass, address: bigint): bigint {
  const table = pass.findSection('.got', Access.Data);
  const entry = BigInt(table.address + table.size);
  table.alignment = 8;
  table.append(Number(BigInt.asIntN(32, address)), 4);
  if (pass.wordBits === 64) table.append(Number(address >> 32n), 4);
  return entry;
}

function relocation(cursor: Cursor, pass: Pass, depth: number): bigint {
  const start = cursor.index - 1;
  const name = cursor.name().toLowerCase();
  if (!RELOCATION.test(name)) {
    cursor.fail(`${quote(`%${name}`)} is not supported; use %hi, %lo, %pcrel_hi or %pcrel_lo`, start);
  }
  const value = bracketed(cursor, pass, depth);
  // The only thread's pointer is 0, so the offset of a thread-local variable is its address.
  if (name === 'hi' || name === 'tprel_hi') return highPart(value);
  if (name === 'lo' || name === 'tprel_lo') return lowPart(value);
  if (name === 'tprel_add') return 0n;
  if (name !== 'pcrel_lo') {
    const target = name === 'pcrel_hi' ? value : offsetTableEntry(pass, value);
    pass.pcRelativeTargets.set(pass.here, target);
    return highPart(target - BigInt(pass.here));
  }
  const target = pass.pcRelativeTarget(Number(value));
  if (target !== undefined) return lowPart(target - value);
  pass.complain(cursor, start, '%pcrel_lo takes the label of the instruction that has the %pcrel_hi');
  return 0n;
}

import { aliasForms } from './aliases.js';
import { compressedForms } from './compressed.js';
import { type Cursor, quote } from './cursor.js';
import { foreignInstruction } from './foreign.js';
import { type Form, machineForms } from './forms.js';
import { type Operand, operandKinds, type Shape, shapeOf } from './operands.js';
import { type Pass, suggest } from './pass.js';
import { sequences } from './sequences.js';

/** An operand runs to the next comma that is not a character constant. */
const OPERAND = /(?:'\\?.'?|[^,])*/y;

const LABELS: ReadonlySet<Operand> = new Set(['branch', 'near', 'jump', 'variable']);
/** In a load or store, a bare number or a mistyped base register is not meant as the name of a variable. */
const SLIP = /^-?(?:\d{1,6}|\w*\(\w+\))\s*$/;

interface Written {
  readonly index: number;
  readonly text: string;
  readonly shape: Shape;
}

const tables = new Map<number, Map<string, Form[]>>();

export function formsFor(wordBits: 32 | 64): Map<string, Form[]> {
  let table = tables.get(wordBits);
  if (table === undefined) {
    table = new Map();
    const available = sequences.filter(([name]) => wordBits === 64 || !/^(ld|sd|lwu)$/.test(name));
    for (const [name, form] of [
      ...machineForms(wordBits),
      ...aliasForms(wordBits),
      ...available,
      ...compressedForms(wordBits),
    ]) {
      table.set(name, [...(table.get(name) ?? []), form]);
    }
    tables.set(wordBits, table);
  }
  return table;
}

export function existsOnlyOnRv64(name: string): boolean {
  return formsFor(64).has(name) && !formsFor(32).has(name);
}

/** Assembles the operands at the cursor. `start` is where the mnemonic began. */
export function assembleInstruction(name: string, cursor: Cursor, pass: Pass, start: number): void {
  const table = formsFor(pass.wordBits);
  const forms = table.get(name);
  if (forms === undefined) {
    const foreign = foreignInstruction(name);
    if (foreign !== undefined) cursor.fail(foreign, start);
    cursor.fail(`unknown instruction ${quote(name)}; ${remedyForUnknown(name, cursor.rest().trim(), table)}`, start);
  }
  if (!pass.section.executable) {
    cursor.fail(`nothing in ${quote(pass.section.name)} can be executed; put .text before this line`, start);
  }
  const written = readShapes(cursor);
  const form =
    forms.find((candidate) => fitting(candidate, written) > written.length) ?? refuse(name, forms, written, cursor);
  form.write(cursor, pass);
}

function remedyForUnknown(name: string, rest: string, table: ReadonlyMap<string, Form[]>): string {
  if (formsFor(64).has(name)) return 'it exists only on RV64';
  if (name === 'subi') return 'use addi, with the number negated';
  if (/^(mul|div|rem|beq|bne|blt|bge|bgt|ble)i$/.test(name)) {
    return `put the number in a register with li, and use ${name.slice(0, -1)}`;
  }
  const colon = 'a label needs a colon after it';
  const [next, ...operands] = rest.toLowerCase().split(/\s+/);
  if (operands.length > 0 && (table.has(next) || /^\.[a-z]+$/.test(next))) return colon;
  const fits = (forms: Form[]): boolean => rest !== '' || forms.some((form) => form.operands.length === 0);
  const candidates = [...table].flatMap(([known, forms]) => (fits(forms) ? [known] : []));
  return suggest(name, candidates, colon);
}

/** Leaves the cursor where it was. */
function readShapes(cursor: Cursor): Written[] {
  const written: Written[] = [];
  if (cursor.atEnd) return written;
  do {
    const index = cursor.mark();
    const text = cursor.match(OPERAND);
    checkParentheses(text, index, cursor);
    written.push({ index, text, shape: shapeOf(text) });
  } while (cursor.accept(','));
  cursor.index = written[0].index;
  return written;
}

function checkParentheses(operand: string, index: number, cursor: Cursor): void {
  if (!operand.includes('(') && !operand.includes(')')) return;
  const plain = operand.replace(/'\\?.'?/g, '');
  const open = plain.split('(').length - plain.split(')').length;
  if (open === 0) return;
  const text = operand.trimEnd();
  if (open > 0) cursor.fail(`${quote(text)} lacks a closing parenthesis; add ')'`, index + text.length);
  cursor.fail(`${quote(text)} lacks an opening parenthesis; add '(', or remove ')'`, index);
}

/** How many operands fit the form from the left, and one more if they are all that it takes. */
function fitting({ operands }: Form, written: readonly Written[]): number {
  let count = 0;
  for (; count < operands.length && count < written.length; count++) {
    const { shape, text } = written[count];
    // Where only a label can stand, it may share its name with a register.
    const label = LABELS.has(operands[count]) && shape !== 'memory';
    if (!label && shape !== operandKinds[operands[count]].shape) return count;
    if (operands[count] === 'variable' && SLIP.test(text)) return count;
    if (operands[count] === 'tprel' && !text.startsWith('%tprel_add')) return count;
  }
  return operands.length === written.length ? count + 1 : count;
}

function refuse(name: string, forms: readonly Form[], written: readonly Written[], cursor: Cursor): never {
  const score = (form: Form): number => 2 * fitting(form, written) + Number(form.operands.length === written.length);
  const best = forms
    .filter(({ operands }) => !operands.includes('tprel'))
    .reduce((a, b) => (score(b) > score(a) ? b : a));
  const fits = fitting(best, written);
  const operands = best.operands.join(', ').replace(/branch|near|jump/, 'label');
  const usage = `write '${`${name} ${operands}`.trim()}'`;
  if (fits === best.operands.length) cursor.fail(`there are too many operands; ${usage}`, written[fits].index);
  const { what } = operandKinds[best.operands[fits]];
  const found = written.at(fits)?.text.trim();
  if (found === undefined) cursor.rest();
  const instead = found ? `found ${quote(found)}` : 'found nothing';
  cursor.fail(`expected ${what}, but ${instead}; ${usage}`, written.at(fits)?.index);
}

import { InputError } from '../../../core/errors.js';

/** A place in the source. Lines and columns count from 1, and a tab is one column. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** What stands between two line ends or semicolons, with its comments blanked out. */
export interface Statement extends Position {
  readonly text: string;
}

export class AssemblyError extends InputError {
  readonly file: string;
  readonly line: number;
  readonly column: number;

  constructor(
    position: Position,
    readonly reason: string,
  ) {
    super(`${position.file}:${position.line}:${position.column}: ${reason}`);
    this.file = position.file;
    this.line = position.line;
    this.column = position.column;
  }
}

/** Strings and character constants are matched so that a `#` or `;` inside one is passed over. */
const BREAKS = /"(?:[^"\\\n]|\\.)*"|'(?:\\.|[^\\\n])'?|(?:#|\/\/).*|\/\*|[;\n]/g;

export function splitStatements(source: string, file: string): Statement[] {
  const text = `${source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')}\n`;
  const statements: Statement[] = [];
  let line = 1;
  let lineStart = 0;
  let start = 0;
  let copied = 0;
  let pending = '';
  const finish = (end: number, next: number): void => {
    const whole = pending + text.slice(copied, end);
    if (whole.trim() !== '') statements.push({ file, line, column: start - lineStart + 1, text: whole });
    pending = '';
    start = copied = next;
  };

  BREAKS.lastIndex = 0;
  for (let found = BREAKS.exec(text); found !== null; found = BREAKS.exec(text)) {
    const [mark] = found;
    if (mark[0] === '"' || mark[0] === "'") continue;
    if (mark !== '/*') {
      finish(found.index, BREAKS.lastIndex);
      if (mark === '\n') {
        line++;
        lineStart = start;
      }
      continue;
    }
    const end = text.indexOf('*/', found.index + 2) + 2;
    if (end === 1) {
      const position = { file, line, column: found.index - lineStart + 1 };
      throw new AssemblyError(position, 'this comment never ends; close it with */');
    }
    const lines = text.slice(found.index, end).split('\n');
    if (lines.length === 1) {
      pending += text.slice(copied, found.index) + ' '.repeat(end - found.index);
      copied = end;
    } else {
      finish(found.index, end);
      line += lines.length - 1;
      lineStart = end - lines[lines.length - 1].length;
    }
    BREAKS.lastIndex = end;
  }
  return statements;
}

const PARTS = /^((?:\s*[^\s:"',()]+\s*:)*\s*)([^\s"',()=]*)(.*)$/s;
const WORD = /"(?:[^"\\]|\\.)*"|'(?:\\.|[^\\])'?|[%\\]?[\w.$\u00c0-\u1fff\u3040-\ud7ff]+/g;
const LONGEST_LINE = 10_000;

/** A statement's text in three parts: its labels, the mnemonic or directive after them, and the operands. */
export function partsOf(text: string): { labels: string; word: string; rest: string } {
  const [, labels, word, rest] = PARTS.exec(text) as RegExpExecArray;
  return { labels, word, rest };
}

/** The named labels that statements define. */
export function labelsIn(statements: readonly Statement[]): string[] {
  return statements.flatMap(({ text }) => partsOf(text).labels.match(/(?<![^\s:])[^\s:\d%\\][^\s:]*/g) ?? []);
}

/** Replaces whole words outside strings. Where they are `labels`, a mnemonic of the same name stays. */
export function renameWords(statement: Statement, names: ReadonlyMap<string, string>, labels = false): Statement {
  if (names.size === 0) return statement;
  const mnemonic = labels ? partsOf(statement.text).labels.length : -1;
  let growth = 0;
  const text = statement.text.replace(WORD, (word, index: number) => {
    const renamed = index === mnemonic ? word : (names.get(word) ?? word);
    growth += renamed.length - word.length;
    if (growth > LONGEST_LINE) throw new AssemblyError(statement, 'this line expands too far; shorten what it names');
    return renamed;
  });
  return { ...statement, text };
}

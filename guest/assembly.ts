import { type Clue, type Evidence, gatherEvidence, tryUnderLinux } from './course/evidence.js';
import { DIALECT_TITLES, type Dialect } from './dialects.js';
import { type Assembled, assembleStatements } from './riscv/assembler/assemble.js';
import { splitOperands } from './riscv/assembler/course-operands.js';
import { architectureOf, remedyForHabit } from './riscv/assembler/foreign.js';
import { gatherStatements, type Includer } from './riscv/assembler/includes.js';
import { AssemblyError, partsOf, type Statement } from './riscv/assembler/source.js';

export interface AssemblyOptions {
  /** What messages call the file. */
  readonly name?: string;
  /** By default it is told from the text. */
  readonly dialect?: Dialect;
  /** Without it, `.include` and `.import` are refused. */
  readonly include?: Includer;
}

export interface Assembly {
  /** An executable for `loadGuest`. It carries its dialect. */
  readonly bytes: Uint8Array;
  readonly dialect: Dialect;
  readonly wordBits: 32 | 64;
  /** Lines for the user: which dialect was detected and why, and what another would read differently. */
  readonly warnings: readonly string[];
  /** The line of the instruction at an address, unless that comes from another file or from the start-up code. */
  lineOf(address: number): number | undefined;
}

/** Assembles a program in the dialect that is given, or else in the one that it plainly uses. */
export function readAssembly(source: string, { name = 'program.s', dialect, include }: AssemblyOptions = {}): Assembly {
  const statements = gatherStatements(source, name, include);
  const readings = new Readings(statements, name);
  const { chosen, warnings } = dialect === undefined ? detect(readings) : { chosen: dialect, warnings: [] };
  const reading = readings.in(chosen);
  if (reading instanceof AssemblyError) throw otherArchitecture(statements) ?? withHabitNamed(reading, name, source);
  const { instructions, wordBits } = reading.pass;
  return {
    bytes: reading.bytes,
    dialect: chosen,
    wordBits,
    warnings,
    lineOf(address) {
      const placed = instructions.find((each) => address >= each.address && address < each.address + each.bytes);
      return placed?.statement.file === name ? placed.statement.line : undefined;
    },
  };
}

/** One program in each dialect that is asked for. */
class Readings {
  private readonly made = new Map<Dialect, Assembled | AssemblyError>();

  constructor(
    readonly statements: readonly Statement[],
    readonly name: string,
  ) {}

  in(dialect: Dialect): Assembled | AssemblyError {
    try {
      if (!this.made.has(dialect)) this.made.set(dialect, assembleStatements(this.statements, this.name, dialect));
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
      this.made.set(dialect, error);
    }
    return this.made.get(dialect) as Assembled | AssemblyError;
  }
}

interface Detection {
  readonly chosen: Dialect;
  readonly warnings: string[];
}

/** A program that GNU as accepts, and that runs under Linux without a hitch, is always taken that way. */
function detect(readings: Readings): Detection {
  const gnu = readings.in('gnu');
  if (gnu instanceof AssemblyError) return detectBySyntax(readings, gnu);
  const evidence = gatherEvidence(gnu);
  const { call, address, linux } = evidence;
  const doubts = doubtsAboutLists(readings);
  if (linux || (call ?? address) === undefined) return { chosen: 'gnu', warnings: doubts };
  const trial = tryUnderLinux(gnu);
  const plain = call === undefined ? trial === 'misses data' : trial !== 'ends well';
  const found = plain ? settle(readings, (call ?? address) as Clue, evidence) : undefined;
  if (found !== undefined || call === undefined) return found ?? { chosen: 'gnu', warnings: doubts };
  const doubt = `${readings.name} runs under Linux, though ${call.reason}; if that is a service of ${DIALECT_TITLES[call.dialect]}, give --dialect ${call.dialect}`;
  return { chosen: 'gnu', warnings: [doubt, ...doubts] };
}

/** For a program that GNU as refuses. If every dialect does, the one chosen gives the error. */
function detectBySyntax(readings: Readings, refusal: AssemblyError): Detection {
  const gnu = { chosen: 'gnu' as const, warnings: [] };
  if (readings.statements.some(({ text }) => /^\s*\.(file|ident)\s/.test(text))) return gnu;
  // Ripes's syntax takes in that of the others.
  const lenient = readings.in('ripes');
  if (lenient instanceof AssemblyError) {
    const same = lenient.file === refusal.file && lenient.line === refusal.line && lenient.column <= refusal.column;
    return same && !/\.(macro|eqv)\b/i.test(lineAt(readings, refusal)) ? gnu : { chosen: 'ripes', warnings: [] };
  }
  const evidence = gatherEvidence(lenient);
  if (evidence.linux && evidence.call === undefined) return gnu;
  const clue = evidence.call ?? { dialect: 'rars', reason: `line ${refusal.line} is not in the syntax of GNU as` };
  return settle(readings, clue, evidence) ?? gnu;
}

function lineAt({ statements }: Readings, { file, line }: AssemblyError): string {
  return statements.find((statement) => statement.file === file && statement.line === line)?.text ?? '';
}

/** RARS and Ripes share their calls, so only a fixed address, or what RARS refuses, tells them apart. */
function settle(readings: Readings, clue: Clue, { call, address }: Evidence): Detection | undefined {
  let chosen = clue.dialect;
  if (chosen === 'rars' && address?.dialect === 'ripes') chosen = 'ripes';
  if (chosen === 'rars' && call !== undefined && readings.in(chosen) instanceof AssemblyError) chosen = 'ripes';
  const reading = readings.in(chosen);
  if (reading instanceof AssemblyError) return undefined;
  const how = `runs in the ${DIALECT_TITLES[chosen]} dialect, as RV${reading.pass.wordBits}`;
  return { chosen, warnings: [`${readings.name} ${how}, since ${clue.reason}; choose another with --dialect`] };
}

/** `.word 5 -2` is one number to GNU as, and two to the others. */
function doubtsAboutLists({ statements }: Readings): string[] {
  const doubtful = statements.find(({ text }) => {
    if (!/\s[-+]\d/.test(text)) return false;
    const { word, rest } = partsOf(text);
    return /^\.(byte|half|d?word)$/i.test(word) && !rest.includes(',') && splitOperands(rest).length > 1;
  });
  if (doubtful === undefined) return [];
  return [
    `${doubtful.file}:${doubtful.line}: GNU as reads this as one value, a sum; for a list, add commas or give --dialect rars`,
  ];
}

function otherArchitecture(statements: readonly Statement[]): AssemblyError | undefined {
  const foreign = statements.find(({ text }) => architectureOf(text) !== undefined);
  const remedy = 'write it for RISC-V, or compile it with riscv64-linux-gnu-gcc -S';
  return foreign && new AssemblyError(foreign, `this is assembly for ${architectureOf(foreign.text)}; ${remedy}`);
}

function withHabitNamed(error: AssemblyError, name: string, source: string): AssemblyError {
  const line = error.file === name ? source.split(/\r\n?|\n/)[error.line - 1] : undefined;
  const remedy = remedyForHabit(error.reason, line ?? '', error.column, source);
  return remedy === undefined ? error : new AssemblyError(error, `${error.reason.split('; ')[0]}; ${remedy}`);
}

import { type Instruction, Kind, REGISTERS } from '../isa/instruction.js';
import type { Guest } from '../program/guest.js';
import { hex } from '../program/symbols.js';
import type { CommitRecord } from './commit-record.js';
import { Divergence, type Mismatch } from './divergence.js';
import type { ReferenceTrace } from './reference-trace.js';

function wideHex(low: number, high: number): string {
  return high === 0 ? hex(low) : hex(high) + (low >>> 0).toString(16).padStart(8, '0');
}

/** Holds each committing instruction against the reference, and throws `Divergence` at the first difference. */
export class Checker {
  constructor(
    private readonly guest: Guest,
    private readonly trace: ReferenceTrace,
  ) {}

  check(record: CommitRecord, n: number): void {
    const { trace } = this;
    const { instruction } = record;
    const { kind } = instruction;
    const slot = trace.slot(n);
    // Each term is zero when its field agrees. Naming the field is left to the cold path.
    let differs = (instruction.pc ^ trace.pc[slot]) | ((record.faulted ? 1 : 0) ^ trace.faulted[slot]);
    if (instruction.source1 >= 0) differs |= (record.low1 ^ trace.low1[slot]) | (record.high1 ^ trace.high1[slot]);
    if (instruction.source2 >= 0) differs |= (record.low2 ^ trace.low2[slot]) | (record.high2 ^ trace.high2[slot]);
    if (instruction.source3 >= 0) differs |= (record.low3 ^ trace.low3[slot]) | (record.high3 ^ trace.high3[slot]);
    if (kind === Kind.Load || kind === Kind.Store) differs |= record.address ^ trace.address[slot];
    if (!record.faulted) {
      differs |= (record.nextPc ^ trace.nextPc[slot]) | (record.flags ^ trace.flags[slot]);
      if (instruction.destination >= 0) differs |= (record.low ^ trace.low[slot]) | (record.high ^ trace.high[slot]);
    }
    if (differs !== 0) throw new Divergence(this.guest, instruction, n, this.firstMismatch(record, slot));
  }

  /** Before a serial instruction or a fault acts: it may read any register, and the reference takes on its effects. */
  checkState(instruction: Instruction, n: number): void {
    const got = this.guest.hart;
    const expected = this.trace.reference.hart;
    const fail = (field: string, actual: string, wanted: string): never => {
      throw new Divergence(this.guest, instruction, n, { field, got: actual, expected: wanted });
    };
    if (this.trace.slot(n + 1) >= 0) fail('its kind', 'serial or faulting', 'an ordinary instruction');
    if (got.pc !== expected.pc) fail('its address', hex(got.pc), hex(expected.pc));
    if (got.floatFlags !== expected.floatFlags)
      fail('the flags register', hex(got.floatFlags), hex(expected.floatFlags));
    const ours = got.registers;
    const theirs = expected.registers;
    for (let at = 0; at < 2 * REGISTERS; at += 2) {
      if (ours[at] === theirs[at] && ours[at + 1] === theirs[at + 1]) continue;
      const field = `register ${this.guest.isa.registerName(at / 2)}`;
      fail(field, wideHex(ours[at], ours[at + 1]), wideHex(theirs[at], theirs[at + 1]));
    }
  }

  /** In the order of cause and effect. */
  private firstMismatch(record: CommitRecord, slot: number): Mismatch {
    const { trace } = this;
    const { instruction } = record;
    const { kind } = instruction;
    const fields: Mismatch[] = [];
    const add = (field: string, got: string, expected: string): number => fields.push({ field, got, expected });
    const addValue = (role: string, register: number, which: '1' | '2' | '3' | ''): void => {
      if (register < 0) return;
      const [low, high] = [`low${which}`, `high${which}`] as const;
      const field = `${role} (${this.guest.isa.registerName(register)})`;
      add(field, wideHex(record[low], record[high]), wideHex(trace[low][slot], trace[high][slot]));
    };
    add('its address', hex(instruction.pc), hex(trace.pc[slot]));
    addValue('source 1', instruction.source1, '1');
    addValue(kind === Kind.Store ? 'the store data' : 'source 2', instruction.source2, '2');
    addValue('source 3', instruction.source3, '3');
    if (kind === Kind.Load || kind === Kind.Store)
      add('the memory address', hex(record.address), hex(trace.address[slot]));
    add('the fault mark', record.faulted ? 'set' : 'clear', trace.faulted[slot] ? 'set' : 'clear');
    addValue('the result', instruction.destination, '');
    add('the next address', hex(record.nextPc), hex(trace.nextPc[slot]));
    add('the set of floating-point flags', hex(record.flags), hex(trace.flags[slot]));
    return fields.find(({ got, expected }) => got !== expected) as Mismatch;
  }
}

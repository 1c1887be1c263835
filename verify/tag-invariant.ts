import { Kind, NO_REGISTER, REGISTERS } from '../core/isa/instruction.js';
import type { Guest } from '../core/program/guest.js';
import { hex } from '../core/program/symbols.js';
import { joinHalves } from '../core/station/describe.js';
import type { IssueStation } from '../core/station/issue-station.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { WORD_BYTES } from '../core/station/word.js';
import type { RegisterFilter } from '../filters/register-filter.js';

/** Hears of an operand that breaks the invariant. */
export type Complain = (violation: string) => void;

function nameTag(tag: number): string {
  if (tag < FILTER_TAG) return 'no time tag';
  return tag === FILTER_TAG ? 'the tag of the state above' : `time tag ${tag}`;
}

/**
 * Checks stations as they commit: each operand must be held under the tag of its closest earlier writer, or else of the
 * filter unit or register file. A right value under a wrong tag is right only by luck.
 */
export class TagInvariant {
  /** The latest writers since the tags last began again. */
  private readonly registers = new Map<number, number>();
  private readonly bytes = new Map<number, number>();

  /** With `cacheHasTags`, the data cache answers under the tag of the latest station to have committed. */
  constructor(
    private readonly guest: Guest,
    private readonly complain: Complain,
    private readonly cacheHasTags: boolean,
  ) {}

  /** The next station is the first below a filter unit, or the first after a restart. */
  begin(): void {
    if (this.registers.size !== 0) this.registers.clear();
    if (this.bytes.size !== 0) this.bytes.clear();
  }

  /** A disabled station that relays stands for the writers before it, as a filter unit does. */
  pass(station: IssueStation): void {
    const { tag, enabled, instruction } = station;
    if (enabled || station.hasForwarded) this.registers.set(instruction.destination, tag);
    if (!enabled || station.kind !== Kind.Store || station.faulted) return;
    for (let byte = 0; byte < instruction.bytes; byte++) this.bytes.set((station.address + byte) | 0, tag);
  }

  check(station: IssueStation): void {
    for (const { register, tag } of [station.source1, station.source2, station.source3]) {
      const expected = this.registers.get(register) ?? FILTER_TAG;
      if (register !== NO_REGISTER && tag !== expected)
        this.fail(station, this.guest.isa.registerName(register), tag, expected);
    }
    if (station.kind !== Kind.Load || station.faulted) return;
    for (const operand of [station.memory.load1, station.memory.load2]) {
      const { word, mask } = operand;
      for (let byte = 0; byte < WORD_BYTES; byte++) {
        if (((mask >> byte) & 1) === 0) continue;
        const expected = this.bytes.get((word + byte) | 0) ?? FILTER_TAG;
        const tag = operand.tagOf(byte);
        const right = this.cacheHasTags ? tag >= expected && tag < station.tag : tag === expected;
        if (!right) this.fail(station, `the byte at ${hex(word + byte)}`, tag, expected);
      }
    }
  }

  private fail({ instruction }: IssueStation, operand: string, held: number, expected: number): void {
    const { symbols, isa } = this.guest;
    const where = `${symbols.describe(instruction.pc)}, \`${isa.disassemble(instruction)}\``;
    this.complain(`at ${where}: ${operand} is held under ${nameTag(held)}, expected ${nameTag(expected)}`);
  }
}

/** Levo has no register file: after a column shift, the filter unit at the head must hold every architected register. */
export function checkArchitectedState(head: RegisterFilter, guest: Guest, complain: Complain): void {
  const { registers } = guest.hart;
  const show = (low: number, high: number): string => `0x${joinHalves(low, high).toString(16)}`;
  for (let register = 0; register < REGISTERS; register++) {
    const low = registers[2 * register];
    const high = registers[2 * register + 1];
    if (head.holds(register) && head.low(register) === low && head.high(register) === high) continue;
    const held = head.holds(register) ? show(head.low(register), head.high(register)) : 'nothing';
    const name = guest.isa.registerName(register);
    complain(`after a column shift: the filter unit at the head has ${held} for ${name}, expected ${show(low, high)}`);
  }
}

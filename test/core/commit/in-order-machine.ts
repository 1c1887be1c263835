import { type CommitRecord, type CommitUnit, Outcome } from '../../../core/commit/commit-unit.js';
import { Kind } from '../../../core/isa/instruction.js';
import type { Guest } from '../../../core/program/guest.js';

/** The simplest user of a commit unit: one instruction at a time. `tamper` may spoil a record before it retires. */
export function commitNext(guest: Guest, commit: CommitUnit, tamper?: (record: CommitRecord) => void): Outcome {
  const { hart, datapath, memory } = guest;
  const { record } = commit;
  const instruction = guest.decode(hart.pc);
  if (instruction.kind === Kind.Serial) return commit.serial(instruction);
  const half = (register: number, which: number) => (register < 0 ? 0 : hart.registers[2 * register + which]);
  record.instruction = instruction;
  record.low1 = half(instruction.source1, 0);
  record.high1 = half(instruction.source1, 1);
  record.low2 = half(instruction.source2, 0);
  record.high2 = half(instruction.source2, 1);
  record.low3 = half(instruction.source3, 0);
  record.high3 = half(instruction.source3, 1);
  datapath.execute(instruction, record.low1, record.high1, record.low2, record.high2, record.low3, record.high3);
  record.faulted = datapath.faulted;
  if (instruction.kind === Kind.Load && !record.faulted) {
    record.faulted = !memory.load(datapath.address, instruction.bytes);
    datapath.finishLoad(instruction, memory.low, memory.high);
  }
  record.low = datapath.low;
  record.high = datapath.high;
  record.address = datapath.address;
  record.nextPc = datapath.nextPc;
  record.flags = datapath.flags;
  tamper?.(record);
  return commit.retire();
}

export function commitAll(guest: Guest, commit: CommitUnit, tamper?: (record: CommitRecord) => void): void {
  while (commitNext(guest, commit, tamper) !== Outcome.Halt);
}

import type { Hart } from '../isa/hart.js';
import { type Instruction, REGISTERS } from '../isa/instruction.js';
import { type DataMemory, SerialOutcome } from '../isa/serial.js';
import type { Guest } from '../program/guest.js';
import type { CommitRecord, SerialEffects } from './commit-record.js';

/** Finds what a serial instruction does to memory, without doing it. */
class Rehearsal implements DataMemory {
  low = 0;
  high = 0;
  loaded = false;
  stored = false;

  constructor(
    private readonly memory: DataMemory,
    private readonly record: CommitRecord,
  ) {}

  load(address: number, bytes: number): boolean {
    this.loaded = this.memory.load(address, bytes);
    this.low = this.memory.low;
    this.high = this.memory.high;
    this.record.address = address;
    return this.loaded;
  }

  store(address: number, _bytes: number, low: number, high: number): boolean {
    this.stored = true;
    this.record.address = address;
    this.record.low2 = low;
    this.record.high2 = high;
    return true;
  }
}

/** Call it before the instruction acts, and what it returns afterwards. It fills the record for an observer. */
export function observeSerial(instruction: Instruction, guest: Guest, record: CommitRecord): () => SerialEffects {
  const before = guest.hart.clone();
  const rehearsal = new Rehearsal(guest.memory, record);
  const trapped = guest.isa.executeSerial(instruction, before.clone(), rehearsal) > SerialOutcome.CodeFence;
  return () => {
    const { hart } = guest;
    const { destination } = instruction;
    record.instruction = instruction;
    record.low = hart.registers[2 * destination] ?? 0;
    record.high = hart.registers[2 * destination + 1] ?? 0;
    record.nextPc = hart.pc;
    record.flags = 0;
    record.faulted = false;
    const { loaded, stored } = rehearsal;
    return { trapped, privilege: before.privilege, registers: written(before, hart, destination), loaded, stored };
  };
}

function written({ registers: before }: Hart, { registers: after }: Hart, destination: number): number[] {
  return Array.from({ length: REGISTERS }, (_, register) => register).filter(
    (r) => r === destination || before[2 * r] !== after[2 * r] || before[2 * r + 1] !== after[2 * r + 1],
  );
}

import { Spent } from '../core/clock.js';
import type { Layout } from '../core/events.js';
import { type Instruction, Kind } from '../core/isa/instruction.js';
import type { Machine, MachineContext, MachineKind } from '../core/machine.js';

/** One instruction a step, through the commit unit. It runs only for an observer; otherwise the interpreter does. */
class Functional implements Machine {
  readonly layout: Layout = {
    style: 'superscalar',
    columns: 1,
    groupsPerColumn: 1,
    stationsPerGroup: 1,
    groupsPerSegment: 1,
    deeColumns: 0,
  };

  constructor(private readonly context: MachineContext) {}

  step(): void {
    const { guest, commit, clock } = this.context;
    const instruction = guest.decode(guest.hart.pc);
    if (instruction.kind === Kind.Serial) commit.serial(instruction);
    else {
      this.execute(instruction);
      commit.retire();
    }
    clock.tick(Spent.Commit, 1);
  }

  describeHead(): string {
    const { symbols, hart } = this.context.guest;
    return `the interpreter is at ${symbols.describe(hart.pc)}`;
  }

  private execute(instruction: Instruction): void {
    const { datapath, memory } = this.context.guest;
    const { record } = this.context.commit;
    record.instruction = instruction;
    record.low1 = this.half(instruction.source1, 0);
    record.high1 = this.half(instruction.source1, 1);
    record.low2 = this.half(instruction.source2, 0);
    record.high2 = this.half(instruction.source2, 1);
    record.low3 = this.half(instruction.source3, 0);
    record.high3 = this.half(instruction.source3, 1);
    datapath.execute(instruction, record.low1, record.high1, record.low2, record.high2, record.low3, record.high3);
    record.address = datapath.address;
    record.faulted = datapath.faulted;
    if (instruction.kind === Kind.Load && !record.faulted) {
      record.faulted = !memory.load(datapath.address, instruction.bytes);
      datapath.finishLoad(instruction, memory.low, memory.high);
    }
    record.low = datapath.low;
    record.high = datapath.high;
    record.flags = datapath.flags;
    record.nextPc = datapath.nextPc;
  }

  private half(register: number, high: 0 | 1): number {
    return register < 0 ? 0 : this.context.guest.hart.registers[2 * register + high];
  }
}

export const functionalKind: MachineKind = {
  name: 'functional',
  summary: 'The interpreter alone: it counts instructions, and has no cycles',
  geometry: [],
  parameters: {},
  counters: [],
  validate: () => {},
  summarise: () => [],
  create: (_, context) => new Functional(context),
};

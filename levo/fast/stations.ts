import { type Clock, Spent } from '../../core/clock.js';
import { type Instruction, Kind } from '../../core/isa/instruction.js';
import type { Fabric } from './fabric.js';
import type { MemoryOperands } from './memory-operands.js';
import type { FastLevoConfig } from './parameters.js';
import { ProcessingElement } from './processing-element.js';
import { Registers } from './registers.js';
import type { Timeline } from './timeline.js';

/**
 * Times the stations of a column from the top down. Each executes once, when its true operands have reached it. The
 * clock follows the oldest unfinished one, which gives the cycle stack.
 */
export class Stations {
  /** Stations of the column that have been passed. */
  row = 0;
  /** The latest station is on a disjoint path, or uses what one computed, until this cycle. */
  heldUntil = 0;
  /** When every station so far has finished: in the present segment, and in the whole window. */
  segmentDoneAt = 0;
  doneAt = 0;
  private leftInGroup = 0;
  private readonly groupStations: number;
  private readonly span: number;
  private readonly registers: Registers;
  private readonly element: ProcessingElement;

  constructor(
    config: FastLevoConfig,
    private readonly clock: Clock,
    private readonly timeline: Timeline,
    private readonly fabric: Fabric,
    private readonly memory: MemoryOperands,
  ) {
    this.groupStations = config['levo.stations'];
    this.span = config['levo.busSpan'];
    this.registers = new Registers(config, timeline, fabric);
    this.element = new ProcessingElement(config);
  }

  beginColumn(): void {
    this.row = 0;
    this.leftInGroup = 0;
    this.enter(this.timeline.top);
  }

  /** Moves on to the next station. */
  advance(): void {
    const { timeline } = this;
    if (this.leftInGroup === 0) {
      if (this.row !== 0 && ++timeline.group === this.span) this.enter(timeline.segment + 1);
      this.leftInGroup = this.groupStations;
      this.element.nextGroup();
    }
    this.leftInGroup--;
    this.row++;
  }

  /** Operands pass through the empty segments too. */
  endColumn(): void {
    const { timeline } = this;
    while (timeline.segment + 1 < timeline.top + timeline.segmentsPerColumn) this.enter(timeline.segment + 1);
  }

  /** Executes an instruction that is enabled from cycle `from`, and returns the cycle in which it has its result. */
  execute(instruction: Instruction, address: number, from: number, heldUntil: number): number {
    const { fabric, memory } = this;
    const { kind, source1, source2, source3, destination } = instruction;
    this.heldUntil = heldUntil;
    let ready = from;
    if (source1 >= 0) ready = Math.max(ready, this.usableAt(source1, from));
    if (source2 >= 0) ready = Math.max(ready, this.usableAt(source2, from));
    if (source3 >= 0) ready = Math.max(ready, this.usableAt(source3, from));
    let finish = this.element.execute(kind, ready);
    this.wait(Spent.Operands, ready);
    this.wait(Spent.Execute, finish);
    if (kind === Kind.Load) {
      finish = memory.load(address, instruction.bytes, fabric.after(finish)) + 1;
      this.wait(Spent.Memory, finish);
    } else if (kind === Kind.Store) memory.store(address, instruction.bytes, fabric.after(finish), this.heldUntil);
    if (destination >= 0) this.registers.write(destination, finish, this.heldUntil);
    if (finish > this.segmentDoneAt) {
      this.segmentDoneAt = finish;
      this.doneAt = Math.max(this.doneAt, finish);
    }
    return finish;
  }

  /** A station that was thought enabled learns in cycle `from` that it is not, and forwards the value that it hid. */
  relay(register: number, from: number): void {
    const { registers } = this;
    const ready = Math.max(from, registers.read(register, from)) + 1;
    registers.write(register, ready, registers.heldUntil(register));
  }

  /** Its consumers in this column are on the disjoint path, which never had the writer; later ones await the switch. */
  withhold(register: number, until: number): void {
    this.registers.withhold(register, until);
  }

  /** Lets the clock reach a cycle. */
  wait(spent: Spent, until: number): void {
    const { clock } = this;
    if (until > clock.now) clock.tick(spent, until - clock.now);
  }

  private usableAt(register: number, from: number): number {
    const { registers } = this;
    this.heldUntil = Math.max(this.heldUntil, registers.heldUntil(register));
    return registers.read(register, from) + 1;
  }

  private enter(segment: number): void {
    this.timeline.group = 0;
    this.segmentDoneAt = 0;
    this.fabric.enter(segment);
  }
}

import { type Instruction, Kind, Link } from '../isa/instruction.js';

/** What a path has left behind: branch outcomes and return addresses. Fetch has one, and commit has another. */
export class PathHistory {
  global = 0;
  olderGlobal = 0;
  private readonly local: Int32Array;
  /** A local history counts only if it was written since the last rewind; otherwise the base's does. */
  private readonly writtenIn: Int32Array;
  private epoch = 1;
  private readonly stack: Int32Array;
  private top = 0;

  constructor(
    histories: number,
    depth: number,
    private readonly base: PathHistory | null,
  ) {
    this.local = new Int32Array(histories);
    this.writtenIn = new Int32Array(histories);
    this.stack = new Int32Array(depth);
  }

  localOf(pc: number): number {
    const at = (pc >> 1) & (this.local.length - 1);
    return this.base === null || this.writtenIn[at] === this.epoch ? this.local[at] : this.base.local[at];
  }

  returnAddress(): number {
    return this.stack[this.top];
  }

  advance(instruction: Instruction, nextPc: number): void {
    const { stack } = this;
    if (instruction.kind === Kind.Branch) {
      const taken = nextPc === instruction.fallThrough ? 0 : 1;
      const at = (instruction.pc >> 1) & (this.local.length - 1);
      this.local[at] = (this.localOf(instruction.pc) << 1) | taken;
      this.writtenIn[at] = this.epoch;
      this.olderGlobal = (this.olderGlobal << 1) | (this.global >>> 31);
      this.global = (this.global << 1) | taken;
    } else if (instruction.link === Link.Call) {
      this.top = this.top + 1 === stack.length ? 0 : this.top + 1;
      stack[this.top] = instruction.fallThrough;
    } else if (instruction.link === Link.Return) {
      this.top = (this.top === 0 ? stack.length : this.top) - 1;
    }
  }

  /** Forgets everything that the base has not seen. */
  rewind(): void {
    const { base, stack } = this;
    if (base === null) return;
    this.global = base.global;
    this.olderGlobal = base.olderGlobal;
    this.epoch = (this.epoch + 1) | 0;
    this.top = base.top;
    for (let at = 0; at < stack.length; at++) stack[at] = base.stack[at];
  }
}

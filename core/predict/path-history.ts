import { type Instruction, Kind, Link } from '../isa/instruction.js';
import type { PredictorConfig } from './parameters.js';

/** What a path has left behind: branch outcomes and return addresses. Fetch has one, and commit has another. */
export class PathHistory {
  global = 0;
  olderGlobal = 0;
  /** The low bits of the last three targets of indirect jumps, the latest lowest. */
  targets = 0;
  private readonly local: Int32Array;
  /** A local history counts only if it was written since the last rewind; otherwise the base's does. */
  private readonly writtenIn: Int32Array;
  private epoch = 1;
  private readonly stack: Int32Array;
  private top = 0;
  private readonly shift: number;
  private readonly localMask: number;
  private readonly recordsJumps: boolean;

  constructor(
    config: PredictorConfig,
    private readonly base: PathHistory | null,
  ) {
    const histories = config['predictor.histories'];
    this.local = new Int32Array(histories);
    this.writtenIn = new Int32Array(histories);
    this.localMask = histories - 1;
    this.stack = new Int32Array(config['predictor.returnStack']);
    this.shift = config['predictor.addressShift'];
    this.recordsJumps = config['predictor.jumpHistory'];
  }

  localOf(pc: number): number {
    const at = (pc >> this.shift) & this.localMask;
    return this.base === null || this.writtenIn[at] === this.epoch ? this.local[at] : this.base.local[at];
  }

  returnAddress(): number {
    return this.stack[this.top];
  }

  advance(instruction: Instruction, nextPc: number): void {
    if (instruction.kind !== Kind.Branch) {
      this.jump(instruction, nextPc);
      return;
    }
    const taken = nextPc === instruction.fallThrough ? 0 : 1;
    const at = (instruction.pc >> this.shift) & this.localMask;
    this.local[at] = (this.localOf(instruction.pc) << 1) | taken;
    this.writtenIn[at] = this.epoch;
    this.record(taken);
  }

  /** Forgets everything that the base has not seen. */
  rewind(): void {
    const { base, stack } = this;
    if (base === null) return;
    this.global = base.global;
    this.olderGlobal = base.olderGlobal;
    this.targets = base.targets;
    this.epoch = (this.epoch + 1) | 0;
    this.top = base.top;
    for (let at = 0; at < stack.length; at++) stack[at] = base.stack[at];
  }

  private jump({ kind, link, fallThrough }: Instruction, target: number): void {
    const { stack } = this;
    if (this.recordsJumps) this.record(1);
    if (link === Link.Return) {
      this.top = (this.top === 0 ? stack.length : this.top) - 1;
      return;
    }
    if (kind === Kind.IndirectJump) this.targets = ((this.targets << 10) | ((target >> 2) & 1023)) & 0x3fffffff;
    if (link === Link.Call) {
      this.top = this.top + 1 === stack.length ? 0 : this.top + 1;
      stack[this.top] = fallThrough;
    }
  }

  private record(taken: number): void {
    this.olderGlobal = (this.olderGlobal << 1) | (this.global >>> 31);
    this.global = (this.global << 1) | taken;
  }
}

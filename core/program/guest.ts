import type { Hart } from '../isa/hart.js';
import { type Instruction, Kind } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import type { RiscV } from '../isa/riscv/riscv.js';
import { SerialOutcome } from '../isa/serial.js';
import { AddressSpace, type Guardian } from './address-space.js';
import { DecodeCache, isSpin } from './decode-cache.js';
import type { Environment, GuestStop, Trap } from './environment.js';
import type { Symbols } from './symbols.js';
import { describeTrap, encodingOf, signalOf } from './traps.js';

export type { GuestStop } from './environment.js';

const BAD_INPUT = 2;
const WATCHED_BYTES = 8;

const TRAP_CAUSES: Partial<Record<SerialOutcome, Trap['cause']>> = {
  [SerialOutcome.FetchFault]: 'fetch',
  [SerialOutcome.Breakpoint]: 'breakpoint',
  [SerialOutcome.MisalignedAtomic]: 'misaligned',
  [SerialOutcome.LoadFault]: 'load',
  [SerialOutcome.StoreFault]: 'store',
};

/**
 * A running program: its architected state, and the environment beneath it.
 *
 * Whoever runs it executes ordinary instructions and counts them in `hart.retired`, and hands over the rest:
 * `executeSerial` for a serial one, `fault` for one that cannot complete, and `settle` after a store that leaves
 * `memory.disturbed` set or when `hart.retired` reaches `interruptAt`. Each of those takes the reference's copy of the
 * guest, if there is one, and repeats there what happens to memory.
 */
export class Guest implements Guardian {
  readonly datapath: Datapath;
  stop: GuestStop | null = null;
  /** The loader sets it. A `copy` has none. */
  environment!: Environment;
  /** The value of `hart.retired` at which a timer expires. Only the environment changes it. */
  interruptAt = Infinity;
  /** Bit `i` is set if byte `i` of the watched word has been written since the last `clearDisturbance`. */
  watchedBytes = 0;
  private watched: number | null = null;
  private readonly code: DecodeCache;

  constructor(
    readonly isa: RiscV,
    readonly hart: Hart,
    readonly memory: AddressSpace,
    readonly symbols: Symbols,
    readonly bareMetal: boolean,
  ) {
    this.datapath = isa.createDatapath(hart);
    this.code = new DecodeCache(isa, memory, bareMetal);
    memory.guardian = this;
  }

  /** Any address may be asked for. What cannot be fetched is a `Kind.Serial` instruction that faults. */
  decode(pc: number): Instruction {
    return this.code.decode(pc);
  }

  /** Changes whenever something that `decode` returned may no longer be true. */
  get codeVersion(): number {
    return this.code.version;
  }

  /** The same registers and memory, with no environment. */
  copy(): Guest {
    const copy = new Guest(this.isa, this.hart.clone(), new AddressSpace(this.memory), this.symbols, this.bareMetal);
    copy.watched = this.watched;
    copy.interruptAt = this.interruptAt;
    return copy;
  }

  /** Runs the serial instruction at the hart's pc. Returns whether it retired, and if so has counted it. */
  executeSerial(instruction: Instruction, reference?: Guest): boolean {
    const retired = this.mirrored(reference, () => this.act(instruction, reference));
    if (retired) this.hart.retired++;
    if (this.memory.disturbed || this.hart.retired >= this.interruptAt) this.settle(reference);
    return retired;
  }

  /** The ordinary instruction at the hart's pc cannot complete. */
  fault(instruction: Instruction, reference?: Guest): void {
    const cause = instruction.kind === Kind.Load ? 'load' : instruction.kind === Kind.Store ? 'store' : 'illegal';
    this.mirrored(reference, () => this.trap(cause, instruction));
  }

  /** Lets the environment act between two instructions, if it has cause to. Returns whether it had. */
  settle(reference?: Guest): boolean {
    const due = this.stop === null && (this.watchedBytes !== 0 || this.hart.retired >= this.interruptAt);
    if (due) this.mirrored(reference, () => this.environment.attend());
    this.clearDisturbance();
    return due;
  }

  /** Returns whether the watched word was written. */
  clearDisturbance(): boolean {
    const written = this.watchedBytes !== 0;
    this.watchedBytes = 0;
    this.memory.disturbed = false;
    return written;
  }

  /** The environment is to hear of stores to these eight bytes. */
  watch(address: number): void {
    this.watched = address | 0;
    this.memory.guard(address);
  }

  overwritten(address: number, bytes: number): boolean {
    const offset = this.watched === null ? WATCHED_BYTES : (address - this.watched) | 0;
    const first = Math.max(offset, 0);
    const end = Math.min(offset + bytes, WATCHED_BYTES);
    if (first < end) this.watchedBytes |= (1 << end) - (1 << first);
    return this.code.forget(address, bytes) || first < end;
  }

  remapped(): void {
    this.code.clear();
  }

  /** `value` is any integer that a double holds exactly. */
  setRegister(register: number, value: number): void {
    const { registers } = this.hart;
    registers[2 * register] = value;
    registers[2 * register + 1] = this.isa.wordBits === 32 ? value >> 31 : Math.floor(value / 2 ** 32);
  }

  end(stop: GuestStop): void {
    this.stop = stop;
    this.close();
  }

  /** Closes the host's files. A guest that ends does so itself. */
  close(): void {
    this.environment.close();
  }

  /** Ends a guest that, at `pc`, does what cannot be simulated. */
  refuse(what: string, remedy: string, pc = this.hart.pc): void {
    this.end({
      reason: 'fault',
      status: BAD_INPUT,
      message: `at ${this.symbols.describe(pc)} the guest ${what}; ${remedy}`,
    });
  }

  /** Ends the guest at an instruction whose trap it does not handle. */
  endWithTrap(trap: Trap, hint?: string): void {
    const extension = trap.cause === 'illegal' ? this.isa.extensionOf(this.decode(this.hart.pc)) : null;
    if (extension === null) {
      const message = `the guest faulted: ${describeTrap(this, trap)}${hint ? `; ${hint}` : ''}`;
      this.end({ reason: 'fault', status: 128 + signalOf(trap), message });
    } else {
      const what = `uses an unsupported instruction (${encodingOf(this)}, ${extension} extension)`;
      this.refuse(what, `compile it with -march=rv${this.isa.wordBits}gc`);
    }
  }

  private act(instruction: Instruction, reference?: Guest): boolean {
    if (isSpin(instruction)) {
      const remedy = 'end it through semihosting (--oslib=semihost --crt0=semihost) or tohost';
      this.refuse('jumps to the same instruction for ever, a wait that nobody can wake', remedy);
      return false;
    }
    // An atomic's store is not a bulk write, so the reference must make its own.
    if (instruction.bytes > 0 && reference) this.isa.executeSerial(instruction, reference.hart, reference.memory);
    const outcome = this.isa.executeSerial(instruction, this.hart, this.memory);
    if (outcome === SerialOutcome.Done || outcome === SerialOutcome.CodeFence) return true;
    if (outcome === SerialOutcome.EnvironmentCall) return this.environment.call();
    return this.trap(TRAP_CAUSES[outcome] ?? 'illegal', instruction);
  }

  private trap(cause: Trap['cause'], instruction: Instruction): boolean {
    if (this.memory.exhausted) return false;
    const accesses = cause === 'load' || cause === 'store' || cause === 'misaligned';
    return this.environment.trap({
      cause,
      address: accesses ? this.fullAddress(instruction) : BigInt(instruction.pc >>> 0),
    });
  }

  /** The datapath gives only the low half of an address, and a wild one is worth seeing whole. */
  private fullAddress(instruction: Instruction): bigint {
    const { source1, kind } = instruction;
    const low = source1 < 0 ? 0 : this.hart.registers[2 * source1];
    const high = source1 < 0 ? 0 : this.hart.registers[2 * source1 + 1];
    if (kind !== Kind.Serial) this.datapath.execute(instruction, low, high, 0, 0, 0, 0);
    const offset = kind === Kind.Serial ? 0 : (this.datapath.address - low) | 0;
    return BigInt.asUintN(this.isa.wordBits, (BigInt(high) << 32n) + BigInt((low >>> 0) + offset));
  }

  private mirrored<Result>(reference: Guest | undefined, action: () => Result): Result {
    const { memory } = this;
    memory.mirror = reference?.memory ?? null;
    const result = action();
    memory.mirror = null;
    if (memory.exhausted && this.stop === null) {
      this.refuse(`passes its memory limit of ${memory.limit / 2 ** 20} MiB`, 'raise --memory-limit');
    }
    return result;
  }
}

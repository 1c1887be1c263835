import { bound } from '../bound.js';
import { type Counters, type Counts, declareCounters } from '../counters.js';
import type { Probe } from '../events.js';
import { type Instruction, Kind } from '../isa/instruction.js';
import type { Guest } from '../program/guest.js';
import { NO_ADDRESS } from '../program/guest.js';
import { hex } from '../program/symbols.js';
import { Checker } from './checker.js';
import { type CommitObserver, CommitRecord } from './commit-record.js';
import { Divergence } from './divergence.js';
import { ReferenceTrace } from './reference-trace.js';
import { observeSerial } from './serial-effects.js';

export { type CommitObserver, CommitRecord, type SerialEffects } from './commit-record.js';
export { Divergence } from './divergence.js';

export enum Outcome {
  Continue,
  /** Discard everything younger, reload registers from the hart, forget cached memory values, fetch at its pc. */
  Restart,
  /** Retire nothing more. */
  Halt,
}

export const commitCounters = declareCounters('committed', {
  integer: { unit: 'instructions', help: 'Integer operations other than multiplications and divisions' },
  multiplyDivide: { unit: 'instructions', help: 'Integer multiplications and divisions' },
  float: { unit: 'instructions', help: 'Floating-point operations' },
  loads: { unit: 'instructions', help: 'Loads' },
  stores: { unit: 'instructions', help: 'Stores' },
  branches: { unit: 'instructions', help: 'Conditional branches' },
  takenBranches: { unit: 'instructions', help: 'Conditional branches that were taken' },
  jumps: { unit: 'instructions', help: 'Direct jumps and calls' },
  indirectJumps: { unit: 'instructions', help: 'Indirect jumps, indirect calls and returns' },
  serial: { unit: 'instructions', help: 'System calls, fences, atomics and CSR accesses' },
});

const COUNTER_OF: Record<Kind, keyof typeof commitCounters.counters> = {
  [Kind.Alu]: 'integer',
  [Kind.Multiply]: 'multiplyDivide',
  [Kind.Divide]: 'multiplyDivide',
  [Kind.FloatAdd]: 'float',
  [Kind.FloatMultiply]: 'float',
  [Kind.FloatFused]: 'float',
  [Kind.FloatDivide]: 'float',
  [Kind.FloatRoot]: 'float',
  [Kind.Load]: 'loads',
  [Kind.Store]: 'stores',
  [Kind.Branch]: 'branches',
  [Kind.Jump]: 'jumps',
  [Kind.IndirectJump]: 'indirectJumps',
  [Kind.Serial]: 'serial',
};

export interface CommitOptions {
  /** Check every instruction against the reference. On unless false. */
  readonly check?: boolean;
  /** Let the machine see the correct path, as ideal fetch and trace-driven models must. */
  readonly trace?: boolean;
  readonly observer?: CommitObserver | null;
  /** Hears of traps. */
  readonly probe?: Probe | null;
}

/** Hears of each load and store that commits. */
export interface AccessWatcher {
  accessed(address: number, bytes: number): void;
}

/** Where a machine's results become the guest's state. Every machine commits through it, in program order. */
export class CommitUnit {
  readonly record = new CommitRecord();
  /** Committed since this unit was made. One that faults does not count. */
  instructions = 0;
  halted: boolean;
  readonly trace: ReferenceTrace | null;
  observer: CommitObserver | null;
  accessWatcher: AccessWatcher | null = null;
  private readonly checker: Checker | null;
  private readonly probe: Probe | null;
  private readonly counts: Counts<typeof commitCounters>;
  /** By `Kind`. */
  private readonly mix: Float64Array;
  private readonly boundaries: { count: number; callback: () => void }[] = [];
  private nextBoundary = -1;
  private stopAddress = NO_ADDRESS;
  private onStopAddress: (() => void) | null = null;

  constructor(
    private readonly guest: Guest,
    counters: Counters,
    { check = true, trace = false, observer = null, probe = null }: CommitOptions = {},
  ) {
    this.counts = counters.of(commitCounters);
    this.mix = counters.tally(commitCounters, COUNTER_OF);
    this.trace = trace ? new ReferenceTrace(guest) : null;
    this.checker = check ? new Checker(guest) : null;
    this.observer = observer;
    this.probe = probe;
    this.halted = guest.stop !== null;
    this.planBoundary();
  }

  /** Calls back when `instructions` reaches `count`, or at once if it has. The callback may `halt` or set another. */
  at(count: number, callback: () => void): void {
    if (count <= this.instructions) {
      callback();
      return;
    }
    this.boundaries.push({ count, callback });
    this.boundaries.sort((a, b) => a.count - b.count);
    this.planBoundary();
  }

  /** Calls back, once, when a commit next hands control to `pc`. There is one such address at a time. */
  atAddress(pc: number, callback: () => void): void {
    this.stopAddress = pc | 0;
    this.onStopAddress = callback;
  }

  halt(): void {
    this.halted = true;
  }

  /** Commits `record`. */
  readonly retire = bound((): Outcome => {
    const { record, guest } = this;
    const { instruction } = record;
    const { hart } = guest;
    if (instruction.pc !== hart.pc) throw this.brokenChain(instruction);
    if (this.checker !== null) this.checker.check(record, this.instructions);
    if (record.faulted) return this.fault(instruction);

    const { kind, destination } = instruction;
    if (destination >= 0) {
      hart.registers[2 * destination] = record.low;
      hart.registers[2 * destination + 1] = record.high;
    } else if (kind === Kind.Store && !this.store(instruction)) return this.fault(instruction);
    hart.floatFlags |= record.flags;
    hart.pc = record.nextPc;
    hart.retired++;
    this.instructions++;
    this.mix[kind]++;
    if (kind === Kind.Branch && record.nextPc !== instruction.fallThrough) this.counts.takenBranches++;
    if (this.accessWatcher !== null && instruction.bytes !== 0)
      this.accessWatcher.accessed(record.address, instruction.bytes);
    if (this.observer !== null) this.observer(record, null);

    const uneventful =
      this.instructions !== this.nextBoundary && hart.pc !== this.stopAddress && !guest.memory.disturbed;
    return uneventful ? Outcome.Continue : this.settle();
  });

  /** Runs a `Kind.Serial` instruction, once all before it have retired. */
  serial(instruction: Instruction): Outcome {
    const { guest, observer } = this;
    if (instruction.pc !== guest.hart.pc) throw this.brokenChain(instruction);
    this.checker?.checkDecoding(instruction, true, this.instructions);
    this.trace?.slot(this.instructions);
    const effects = observer && observeSerial(instruction, guest, this.record);
    if (guest.executeSerial(instruction, this.trace?.reference)) {
      this.instructions++;
      this.mix[Kind.Serial]++;
      if (effects) observer(this.record, effects());
    } else this.probe?.({ type: 'trap' });
    return this.restart();
  }

  private store(instruction: Instruction): boolean {
    const { record } = this;
    if (instruction.source2 < 0) {
      record.low2 = 0;
      record.high2 = 0;
    }
    return this.guest.memory.store(record.address, instruction.bytes, record.low2, record.high2);
  }

  private fault(instruction: Instruction): Outcome {
    this.trace?.slot(this.instructions);
    this.probe?.({ type: 'trap' });
    this.guest.fault(instruction, this.trace?.reference);
    return this.restart();
  }

  /** The instruction that has just retired reached a boundary, or wrote decoded code or a watched word. */
  private settle(): Outcome {
    const outcome = this.guest.memory.disturbed ? Outcome.Restart : Outcome.Continue;
    this.trace?.slot(this.instructions - 1);
    return this.guest.settle(this.trace?.reference) ? this.restart() : this.finish(outcome);
  }

  private restart(): Outcome {
    if (this.guest.stop === null) this.trace?.resume(this.guest, this.instructions);
    else {
      this.trace?.end();
      this.halted = true;
    }
    return this.finish(Outcome.Restart);
  }

  private finish(outcome: Outcome): Outcome {
    const { boundaries } = this;
    while (boundaries[0]?.count === this.instructions) boundaries.shift()?.callback();
    this.planBoundary();
    if (this.guest.hart.pc === this.stopAddress && this.guest.stop === null) {
      this.stopAddress = NO_ADDRESS;
      this.onStopAddress?.();
    }
    return this.halted ? Outcome.Halt : outcome;
  }

  private planBoundary(): void {
    const { interruptAt, hart } = this.guest;
    const next = Math.min(this.boundaries[0]?.count ?? Infinity, this.instructions + interruptAt - hart.retired);
    this.nextBoundary = next === Infinity ? -1 : next;
  }

  private brokenChain(instruction: Instruction): Divergence {
    const { guest } = this;
    const mismatch = {
      field: 'its address',
      got: hex(instruction.pc),
      expected: guest.symbols.describe(guest.hart.pc),
    };
    return new Divergence(guest, instruction, this.instructions, mismatch);
  }
}

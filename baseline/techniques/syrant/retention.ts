import { type Instruction, Kind, REGISTERS } from '../../../core/isa/instruction.js';
import { AccessFilter } from '../../core/access-filter.js';
import { FROM_MEMORY } from '../../core/load-queue.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { UNKNOWN } from '../../core/signal.js';
import { Allocation } from './allocation.js';

/** The name of the value of a missing operand, and of what a load finds in memory. */
const NO_NAME = 0;

/** What a reorder buffer entry remembers of its latest occupant, also after that has been squashed. */
export class Remains {
  instruction: Instruction | null = null;
  readonly place = new Allocation();
  /** Names of its result and of its operands. */
  name = NO_NAME;
  source1 = NO_NAME;
  source2 = NO_NAME;
  source3 = NO_NAME;
  /** It was squashed after it had executed, and the fields below hold the outcome. */
  executed = false;
  executedAt = 0;
  readyAt = 0;
  low = 0;
  high = 0;
  address = 0;
  nextPc = 0;
  flags = 0;
  /** For a load, the name and queue position of the store that supplied it. */
  supplier = NO_NAME;
  supplierPosition = FROM_MEMORY;
}

/**
 * The contents of rings that rewind without being erased. Each execution has a name, which stands for the pair of
 * physical register and rename-sequence tag: an instruction keeps its result, and so its name, if it returns to the
 * same entries with operands of the same names.
 */
export class Retention {
  /** For each slot in the window, whether it kept a result. */
  readonly reused: Uint8Array;
  private readonly remains: Remains[];
  private readonly remainsOf: Remains[];
  /** The name in each architected register, and for each slot the one that it replaced. */
  private readonly names = new Array<number>(REGISTERS).fill(NO_NAME);
  private readonly replaced: number[];
  /** The name in each physical register of the ring, and in each store queue entry. */
  private readonly registerNames: number[];
  private readonly storeNames: number[];
  private lastName = NO_NAME;
  /** When stores last executed at each address, and when they were last reused. */
  private readonly written = new AccessFilter();
  private readonly rewritten = new AccessFilter();

  constructor(private readonly parts: Parts) {
    const { config, queue } = parts;
    this.remains = Array.from({ length: config['superscalar.window'] }, () => new Remains());
    this.remainsOf = queue.entries.map(() => this.remains[0]);
    this.reused = new Uint8Array(queue.entries.length);
    this.replaced = queue.entries.map(() => NO_NAME);
    this.registerNames = new Array(config['superscalar.registers']).fill(NO_NAME);
    this.storeNames = new Array(2 * config['superscalar.storeQueue']).fill(NO_NAME);
  }

  /** Registers and memory may have changed behind the machine's back. */
  forgetAll(): void {
    for (const remains of this.remains) remains.executed = false;
  }

  /** Gives an operation the entries at `place`. Returns what it finds there, if it may keep that. */
  occupy(operation: Operation, place: Allocation, mayKeep: boolean): Remains | null {
    const { slot, instruction } = operation;
    const { names, registerNames, storeNames } = this;
    const remains = this.remains[place.entries % this.remains.length];
    const keeps = mayKeep && this.isIntact(remains, instruction, place);
    if (!keeps) {
      remains.instruction = instruction;
      remains.place.copy(place);
      remains.name = ++this.lastName;
      remains.source1 = this.nameOf(instruction.source1);
      remains.source2 = this.nameOf(instruction.source2);
      remains.source3 = this.nameOf(instruction.source3);
    }
    remains.executed = false;
    this.remainsOf[slot] = remains;
    this.reused[slot] = keeps ? 1 : 0;
    if (instruction.destination >= 0) {
      this.replaced[slot] = names[instruction.destination];
      names[instruction.destination] = remains.name;
      registerNames[place.registers % registerNames.length] = remains.name;
    } else if (instruction.kind === Kind.Store) {
      storeNames[this.parts.stores.tail % storeNames.length] = remains.name;
      if (keeps) this.rewritten.note(remains.address, instruction.bytes, this.parts.clock.now);
    }
    return keeps ? remains : null;
  }

  /** An operation has executed, and its result can be used from `readyAt`. */
  noteExecution(operation: Operation, readyAt: number): void {
    const { loads, clock } = this.parts;
    const remains = this.remainsOf[operation.slot];
    remains.executedAt = clock.now;
    remains.readyAt = readyAt;
    if (operation.instruction.kind !== Kind.Load || operation.faulted) return;
    const { supplier } = loads.at(operation.loadPosition);
    remains.supplierPosition = supplier;
    remains.supplier = supplier === FROM_MEMORY ? NO_NAME : this.storeNameAt(supplier);
  }

  noteStore({ address, instruction }: Operation): void {
    this.written.note(address, instruction.bytes, this.parts.clock.now);
  }

  /** Operations are squashed youngest first. */
  retain(operation: Operation): void {
    const { slot, instruction, destination } = operation;
    const remains = this.remainsOf[slot];
    if (instruction.destination >= 0) this.names[instruction.destination] = this.replaced[slot];
    remains.executed = operation.doneAt !== UNKNOWN && !operation.faulted && instruction.kind !== Kind.Serial;
    remains.low = destination.low;
    remains.high = destination.high;
    remains.address = operation.address;
    remains.nextPc = operation.nextPc;
    remains.flags = operation.flags;
  }

  private isIntact(remains: Remains, instruction: Instruction, place: Allocation): boolean {
    const { registerNames } = this;
    if (!remains.executed || remains.instruction !== instruction || !remains.place.equals(place)) return false;
    if (instruction.destination >= 0 && registerNames[place.registers % registerNames.length] !== remains.name)
      return false;
    return (
      remains.source1 === this.nameOf(instruction.source1) &&
      remains.source2 === this.nameOf(instruction.source2) &&
      remains.source3 === this.nameOf(instruction.source3) &&
      (instruction.kind !== Kind.Load || this.isFresh(remains, instruction.bytes))
    );
  }

  /** A load is good if no store has written near it since, and it would be supplied from the same place again. */
  private isFresh({ address, executedAt, supplier, supplierPosition }: Remains, bytes: number): boolean {
    const { stores } = this.parts;
    if (this.written.mayHold(address, bytes, executedAt)) return false;
    const store = stores.find(address, bytes, stores.tail);
    if (store !== null) return this.storeNameAt(store.position) === supplier;
    if (this.rewritten.mayHold(address, bytes, executedAt)) return false;
    return supplier === NO_NAME || (supplierPosition < stores.tail && this.storeNameAt(supplierPosition) === supplier);
  }

  private nameOf(register: number): number {
    return register < 0 ? NO_NAME : this.names[register];
  }

  private storeNameAt(position: number): number {
    return this.storeNames[position % this.storeNames.length];
  }
}

import type { Clock } from '../../core/clock.js';
import { CommitRecord } from '../../core/commit/commit-record.js';
import { Instruction } from '../../core/isa/instruction.js';
import { MemoryHierarchy } from '../../core/memory/hierarchy.js';
import { BranchUnit } from '../../core/predict/branch-unit.js';
import { OperandBlock } from '../../core/station/operand-block.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import { PredicateTransfer } from '../../levo/predication/predication.js';
import type { Anatomy } from './state-space.js';

/** The search starts its clock here, far from any address or small value, so that a time is known by its size. */
export const FIRST_CYCLE = 0x2b000000;
const LONGEST_DELAY = 1000;

/** Caches always hit and predictions are fixed, so those two have no state; the others are constant or scratch. */
const OUTSIDE = [MemoryHierarchy, BranchUnit, Instruction, CommitRecord, PredicateTransfer];
const EMPTY: readonly number[] = [];

/** What counts as the state of a Levo: everything, but for what is named here. */
export class LevoAnatomy implements Anatomy {
  readonly incidental = new Set([
    'id',
    'executions',
    'contending',
    'served',
    'transfer',
    'committing',
    'refilling',
    'deliveredAt',
    'finishesAt',
  ]);
  private readonly known = new Map<object, boolean>();

  constructor(
    private readonly clock: Clock,
    outside: readonly object[],
    /** The registers that the program names. The operand blocks of the others are nobody's. */
    private readonly registers: ReadonlySet<number>,
  ) {
    for (const object of outside) this.known.set(object, true);
  }

  isOutside(value: object): boolean {
    let outside = this.known.get(value);
    if (outside === undefined) {
      outside =
        value instanceof OperandBlock
          ? !this.registers.has(value.register)
          : OUTSIDE.some((sort) => value instanceof sort);
      this.known.set(value, outside);
    }
    return outside;
  }

  identify(value: object): number {
    return value instanceof Instruction ? value.pc : 0;
  }

  normalise(value: number): number {
    const { now } = this.clock;
    if (value < FIRST_CYCLE || value > now + LONGEST_DELAY) return value;
    if (value > now) throw new Error('a delay outlasted the settling cycles, so the search would miss states');
    return 0;
  }

  summarise(value: object): readonly number[] | null {
    if (!(value instanceof TransferQueue)) return null;
    if (value.length === 0) return EMPTY;
    // Reading a queue pops it, which changes only its own fields.
    const reader: TransferQueue = Object.assign(new TransferQueue(0), value);
    const transfers: number[] = [];
    for (; reader.length !== 0; reader.pop()) {
      transfers.push(...Object.values(reader.front()).map((field) => this.normalise(field)));
    }
    return transfers;
  }
}

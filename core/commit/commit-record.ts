import { Instruction } from '../isa/instruction.js';

const NO_INSTRUCTION = new Instruction();

/** What a machine computed for the instruction that it is committing. Fields that the instruction lacks are ignored. */
export class CommitRecord {
  instruction = NO_INSTRUCTION;
  low1 = 0;
  high1 = 0;
  /** For a store, the data. */
  low2 = 0;
  high2 = 0;
  low3 = 0;
  high3 = 0;
  /** The destination's value. */
  low = 0;
  high = 0;
  address = 0;
  nextPc = 0;
  flags = 0;
  /** The datapath said so, or memory refused the load. Whether a store may write is not the machine's to know. */
  faulted = false;
}

/** What a serial instruction did, beyond its record's `low` and `high` (the destination) and `address` (an atomic's). */
export interface SerialEffects {
  /** It called on the environment, as `ecall` does. */
  readonly trapped: boolean;
  /** The hart's, before it acted. */
  readonly privilege: number;
  /** The registers that it wrote. Their values are in the hart. */
  readonly registers: readonly number[];
  readonly loaded: boolean;
  /** If so, the data is the record's `low2` and `high2`. */
  readonly stored: boolean;
}

/** Hears of each instruction once it has taken effect. The record is reused, so it must copy what it keeps. */
export type CommitObserver = (record: Readonly<CommitRecord>, serial: SerialEffects | null) => void;

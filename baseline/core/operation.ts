import { Fetched } from '../../core/fetch/fetch-queue.js';
import { type PhysicalRegister, Signal, UNKNOWN, Wait } from './signal.js';

/** Stands for a missing operand: always zero, and always ready. */
export const ZERO: PhysicalRegister = new Signal();

/** An instruction in flight: its reorder buffer entry and its issue queue entry. */
export class Operation extends Fetched {
  source1 = ZERO;
  source2 = ZERO;
  source3 = ZERO;
  destination = ZERO;
  /** What the destination was mapped to before. */
  previous = ZERO;

  readonly wait1: Wait = new Wait(this);
  readonly wait2: Wait = new Wait(this);
  readonly wait3: Wait = new Wait(this);
  /** How many of its waits have no time yet. */
  pending = 0;
  /** The latest time of the others. */
  readyAt = 0;
  /** It holds an issue queue entry. */
  queued = false;
  /** When it may commit. */
  doneAt = UNKNOWN;

  /** For a load or store, its position in its own queue, and the position that the other queue had reached. */
  loadPosition = 0;
  storePosition = 0;
  address = 0;
  nextPc = 0;
  flags = 0;
  faulted = false;
}

import { type BusCounts, Lane, type Topology } from './topology.js';

const COUNT_BITS = 8;
const COUNT_MASK = 0xff;

/** All groups between two filter units share one bundle of buses, and any may use any (Morano 2007, section 10.3). */
export class SegmentedTopology implements Topology {
  /** The free buses of each direction: a byte for registers, one for memory and one for predicates. */
  private forward = 0;
  private backward = 0;
  private readonly all: number;
  /** From one lane's byte to the next; nothing if they share. */
  private readonly stride: number;

  constructor(private readonly counts: BusCounts) {
    this.all = counts.buses | (counts.buses << COUNT_BITS) | (counts.predicateBuses << (2 * COUNT_BITS));
    this.stride = counts.shared ? 0 : COUNT_BITS;
  }

  open(): void {
    this.forward = this.all;
    this.backward = this.all;
  }

  isFull(lane: Lane): boolean {
    return (((lane < Lane.BackwardRegister ? this.forward : this.backward) >> this.shift(lane)) & COUNT_MASK) === 0;
  }

  claim(lane: Lane, _group: number): boolean {
    if (this.isFull(lane)) return false;
    if (lane < Lane.BackwardRegister) this.forward -= 1 << this.shift(lane);
    else this.backward -= 1 << this.shift(lane);
    return true;
  }

  reach(): number {
    return 0;
  }

  width(): number {
    return this.counts.buses;
  }

  private shift(lane: Lane): number {
    return Math.imul(lane % Lane.BackwardRegister, this.stride);
  }
}

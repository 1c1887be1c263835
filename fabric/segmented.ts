import { type BusCounts, Lane, type Topology } from './topology.js';

const COUNT_BITS = 8;
const COUNT_MASK = 0xff;
const EVERY_LANE = 0x010101;

function shiftOf(lane: Lane): number {
  return (lane % Lane.BackwardRegister) * COUNT_BITS;
}

/** All groups between two filter units share one bundle of buses, and any may use any (Morano 2007, section 10.3). */
export class SegmentedTopology implements Topology {
  /** The free buses of each direction: a byte for registers, one for memory and one for predicates. */
  private forward = 0;
  private backward = 0;
  private readonly all: number;
  /** Where the lanes share their buses, a transfer counts against all three. */
  private readonly shared: number;

  constructor(private readonly counts: BusCounts) {
    const { buses, predicateBuses, shared } = counts;
    this.all = buses | (buses << COUNT_BITS) | ((shared ? buses : predicateBuses) << (2 * COUNT_BITS));
    this.shared = shared ? EVERY_LANE : 0;
  }

  open(): void {
    this.forward = this.all;
    this.backward = this.all;
  }

  free(lane: Lane): number {
    return ((lane < Lane.BackwardRegister ? this.forward : this.backward) >> shiftOf(lane)) & COUNT_MASK;
  }

  spend(lane: Lane, transfers: number): void {
    const taken = Math.imul(transfers, this.shared | (1 << shiftOf(lane)));
    if (lane < Lane.BackwardRegister) this.forward = (this.forward - taken) | 0;
    else this.backward = (this.backward - taken) | 0;
  }

  reach(): number {
    return 0;
  }

  width(): number {
    return this.counts.buses;
  }
}

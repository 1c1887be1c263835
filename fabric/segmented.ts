import { type BusCounts, busesOf, carriers, LANES, type Lane, type Topology } from './topology.js';

/** All groups between two filter units share one bundle of buses, and any may use any (Morano 2007, section 10.3). */
export class SegmentedTopology implements Topology {
  private readonly carrier: Int32Array;
  private readonly buses: Int32Array;
  private readonly free = new Int32Array(LANES);

  constructor(private readonly counts: BusCounts) {
    this.carrier = carriers(counts);
    this.buses = Int32Array.from({ length: LANES }, (_, lane) => busesOf(counts, lane));
  }

  open(): void {
    const { free, buses } = this;
    for (let lane = 0; lane < LANES; lane++) free[lane] = buses[lane];
  }

  isFull(lane: Lane): boolean {
    return this.free[this.carrier[lane]] === 0;
  }

  claim(lane: Lane, _group: number): boolean {
    if (this.isFull(lane)) return false;
    this.free[this.carrier[lane]]--;
    return true;
  }

  reach(): number {
    return 0;
  }

  width(): number {
    return this.counts.buses;
  }
}

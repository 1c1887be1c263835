import { type BusCounts, carrierOf, LANES, Lane } from './lane.js';
import type { Topology } from './topology.js';

/** All groups between two filter units share one bundle of buses, and any may use any (Morano 2007, section 10.3). */
export class SegmentedTopology implements Topology {
  readonly overlaps = false;
  /** The free buses of each lane. */
  private readonly left = Array.from({ length: LANES }, () => 0);
  private readonly buses: number;
  private readonly predicateBuses: number;
  private readonly shared: boolean;

  constructor({ buses, predicateBuses, shared }: BusCounts) {
    this.buses = buses;
    this.predicateBuses = predicateBuses;
    this.shared = shared;
  }

  open(): void {
    const { left, buses, predicateBuses } = this;
    left[Lane.ForwardRegister] = left[Lane.BackwardRegister] = buses;
    left[Lane.ForwardMemory] = left[Lane.BackwardMemory] = buses;
    left[Lane.ForwardPredicate] = left[Lane.BackwardPredicate] = predicateBuses;
  }

  free(lane: Lane): number {
    return this.left[carrierOf(lane, this.shared)];
  }

  spend(lane: Lane, transfers: number): void {
    this.left[carrierOf(lane, this.shared)] -= transfers;
  }

  reach(): number {
    return 0;
  }

  width(): number {
    return this.buses;
  }
}

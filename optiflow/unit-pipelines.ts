import { allocate, declareRecord } from '../core/arena/arena.js';
import { RING_WORDS, Ring } from '../core/arena/ring.js';

/** An operation on its way through a function unit, with the name of the station that it returns to. */
export const operations = declareRecord({ station: 0, id: 0, low: 0, high: 0 });

/** Everything in the function units and on their buses, by the cycle in which it reaches its station. */
export class UnitPipelines {
  private readonly wheel: Ring;
  private readonly mask: number;

  constructor(longest: number) {
    const cycles = 1 << Math.ceil(Math.log2(longest + 1));
    this.wheel = allocate(cycles * RING_WORDS);
    this.mask = cycles - 1;
    for (let cycle = 0; cycle < cycles; cycle++) Ring.create(this.at(cycle));
  }

  /** The operations that come back in a cycle. */
  at(cycle: number): Ring {
    return (this.wheel + (cycle & this.mask) * RING_WORDS) | 0;
  }
}

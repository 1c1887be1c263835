import { Cache, MISS } from './cache.js';
import type { MemoryConfig } from './parameters.js';

/** The tags of the three caches. They can be filled, without timing, before a machine takes them over. */
export class Caches {
  readonly l1i: Cache;
  readonly l1d: Cache;
  readonly l2: Cache;
  readonly lineShift: number;

  constructor(config: MemoryConfig) {
    const line = config['memory.lineBytes'];
    this.lineShift = Math.log2(line) | 0;
    this.l1i = new Cache(config['memory.l1i.size'] / line, config['memory.l1i.ways']);
    this.l1d = new Cache(config['memory.l1d.size'] / line, config['memory.l1d.ways']);
    this.l2 = new Cache(config['memory.l2.size'] / line, config['memory.l2.ways']);
  }

  /** Leaves in one of the first-level caches, and in the second level, what an access of this address would. */
  warm(l1: Cache, address: number, writes: boolean): void {
    const { l2 } = this;
    const line = address >>> this.lineShift;
    let place = l1.find(line);
    if (place === MISS) {
      place = l1.victim(line);
      const writtenBack = l1.dirty[place] === 0 ? MISS : l2.find(l1.lineAt(place));
      if (writtenBack !== MISS) l2.dirty[writtenBack] = 1;
      if (l2.find(line) === MISS) l2.fill(l2.victim(line), line, 0);
      l1.fill(place, line, 0);
    }
    if (writes) l1.dirty[place] = 1;
  }
}

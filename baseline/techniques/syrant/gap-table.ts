import { Allocation } from './allocation.js';

const ENTRIES = 4096;

export class GapEntry {
  pc = 1;
  /** What the taken direction uses up to the reconvergence point, less what the other does. */
  readonly difference = new Allocation();
  /** How many times in a row that has come out the same. */
  stability = 0;
}

/** The table of resource allocation on not-taken and taken paths (RANT), direct-mapped. */
export class GapTable {
  private readonly entries: (GapEntry | null)[] = new Array(ENTRIES).fill(null);

  find(pc: number): GapEntry | null {
    const entry = this.entries[(pc >> 1) & (ENTRIES - 1)];
    return entry?.pc === pc ? entry : null;
  }

  learn(pc: number, difference: Allocation): void {
    const at = (pc >> 1) & (ENTRIES - 1);
    const entry = this.entries[at] ?? new GapEntry();
    this.entries[at] = entry;
    entry.stability = entry.pc === pc && entry.difference.equals(difference) ? entry.stability + 1 : 0;
    entry.pc = pc;
    entry.difference.copy(difference);
  }
}

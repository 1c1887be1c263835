export const MISS = -1;

/** The tags of a set-associative write-back cache that replaces its least recently used line. Values live in memory. */
export class Cache {
  /** The cycle in which each line's data arrives, or arrived. */
  readonly filledAt: Float64Array;
  readonly dirty: Uint8Array;
  /** The line number plus one; 0 in an empty place. */
  private readonly tags: Int32Array;
  private readonly usedAt: Float64Array;
  private readonly setMask: number;
  private uses = 0;

  constructor(
    lines: number,
    private readonly ways: number,
  ) {
    this.filledAt = new Float64Array(lines);
    this.dirty = new Uint8Array(lines);
    this.tags = new Int32Array(lines);
    this.usedAt = new Float64Array(lines);
    this.setMask = lines / ways - 1;
  }

  /** The place of a line, which becomes the most recently used, or `MISS`. */
  find(line: number): number {
    const first = (line & this.setMask) * this.ways;
    for (let place = first; place < first + this.ways; place++) {
      if (this.tags[place] !== line + 1) continue;
      this.usedAt[place] = ++this.uses;
      return place;
    }
    return MISS;
  }

  victim(line: number): number {
    const first = (line & this.setMask) * this.ways;
    let oldest = first;
    for (let place = first + 1; place < first + this.ways; place++) {
      if (this.usedAt[place] < this.usedAt[oldest]) oldest = place;
    }
    return oldest;
  }

  lineAt(place: number): number {
    return this.tags[place] - 1;
  }

  fill(place: number, line: number, filledAt: number): void {
    this.tags[place] = line + 1;
    this.filledAt[place] = filledAt;
    this.dirty[place] = 0;
    this.usedAt[place] = ++this.uses;
  }
}

/** Two-bit saturating counters that start weakly not taken. An index wraps round. */
export class CounterTable {
  private readonly counters: Uint8Array;
  private readonly mask: number;

  constructor(entries: number) {
    this.counters = new Uint8Array(entries).fill(1);
    this.mask = entries - 1;
  }

  isSet(index: number): boolean {
    return this.counters[index & this.mask] >= 2;
  }

  nudge(index: number, up: boolean): void {
    const at = index & this.mask;
    const counter = this.counters[at];
    if (up ? counter < 3 : counter > 0) this.counters[at] = up ? counter + 1 : counter - 1;
  }
}

/** A direct-mapped table of where control instructions went. */
export class TargetTable {
  private readonly tags: Int32Array;
  private readonly targets: Int32Array;

  constructor(entries: number) {
    this.tags = new Int32Array(entries);
    this.targets = new Int32Array(entries);
  }

  /** Returns 0 for an instruction that it does not know. */
  read(pc: number, history: number): number {
    const at = ((pc >> 1) ^ history) & (this.tags.length - 1);
    return this.tags[at] === pc ? this.targets[at] : 0;
  }

  write(pc: number, history: number, target: number): void {
    const at = ((pc >> 1) ^ history) & (this.tags.length - 1);
    this.tags[at] = pc;
    this.targets[at] = target;
  }
}

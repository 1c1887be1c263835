/** What `read` gives for an instruction that the table does not know. */
export const NO_TARGET = 0;

/** A direct-mapped table of where control instructions went. It ignores the lowest `shift` bits of their addresses. */
export class TargetTable {
  private readonly tags: Int32Array;
  private readonly targets: Int32Array;
  private readonly mask: number;

  constructor(
    entries: number,
    private readonly shift: number,
  ) {
    this.tags = new Int32Array(entries);
    this.targets = new Int32Array(entries);
    this.mask = entries - 1;
  }

  read(pc: number, history: number): number {
    const tag = pc >> this.shift;
    const at = (tag ^ history) & this.mask;
    return this.tags[at] === tag ? this.targets[at] : NO_TARGET;
  }

  write(pc: number, history: number, target: number): void {
    const tag = pc >> this.shift;
    const at = (tag ^ history) & this.mask;
    this.tags[at] = tag;
    this.targets[at] = target;
  }
}

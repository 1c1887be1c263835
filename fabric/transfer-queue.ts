/** What a queued transfer is. A register transfer needs no data: the filter unit sends what it holds by then. */
export enum TransferKind {
  /** A changed value, or bytes of memory. */
  Update,
  Answer,
  Nullify,
  Request,
}

const FIELDS = 8;
enum Field {
  Kind,
  Address,
  Mask,
  Low,
  High,
  Group,
}

/** The first-in, first-out buffer at a filter unit's output. Senders check `hasRoom` and wait; nothing is dropped. */
export class TransferQueue {
  length = 0;
  private first = 0;
  private entries = new Int32Array(4 * FIELDS);
  private readyAt = new Float64Array(4);

  constructor(private readonly capacity: number) {}

  hasRoom(): boolean {
    return this.length < this.capacity;
  }

  isReady(now: number): boolean {
    return this.length !== 0 && this.readyAt[this.first] <= now;
  }

  get kind(): TransferKind {
    return this.entries[this.first * FIELDS + Field.Kind];
  }

  /** A register number, or the address of a word. */
  get address(): number {
    return this.entries[this.first * FIELDS + Field.Address];
  }

  get mask(): number {
    return this.entries[this.first * FIELDS + Field.Mask];
  }

  get low(): number {
    return this.entries[this.first * FIELDS + Field.Low];
  }

  get high(): number {
    return this.entries[this.first * FIELDS + Field.High];
  }

  /** The sharing group whose bus it goes on by, where each group has its own. */
  get group(): number {
    return this.entries[this.first * FIELDS + Field.Group];
  }

  push(kind: TransferKind, address: number, group: number, readyAt: number): number {
    if (this.length === this.readyAt.length) this.grow();
    const slot = (this.first + this.length++) & (this.readyAt.length - 1);
    const at = slot * FIELDS;
    this.entries[at + Field.Kind] = kind;
    this.entries[at + Field.Address] = address;
    this.entries[at + Field.Group] = group;
    this.readyAt[slot] = readyAt;
    return at;
  }

  pushBytes(
    kind: TransferKind,
    word: number,
    mask: number,
    low: number,
    high: number,
    group: number,
    readyAt: number,
  ): void {
    const at = this.push(kind, word, group, readyAt);
    this.entries[at + Field.Mask] = mask;
    this.entries[at + Field.Low] = low;
    this.entries[at + Field.High] = high;
  }

  pop(): void {
    this.first = (this.first + 1) & (this.readyAt.length - 1);
    this.length--;
  }

  clear(): void {
    this.length = 0;
    this.first = 0;
  }

  /** Storage follows use, so that a large capacity costs nothing until it fills. */
  private grow(): void {
    const size = this.readyAt.length;
    const entries = new Int32Array(2 * size * FIELDS);
    const readyAt = new Float64Array(2 * size);
    entries.set(this.entries);
    entries.set(this.entries, size * FIELDS);
    readyAt.set(this.readyAt);
    readyAt.set(this.readyAt, size);
    this.entries = entries;
    this.readyAt = readyAt;
  }
}

import { Transfer, type TransferKind } from './transfer.js';

/** The first-in, first-out buffer at a filter unit's output. Senders check `hasRoom` and wait; nothing is dropped. */
export class TransferQueue {
  length = 0;
  private first = 0;
  /** A ring whose size is a power of two. It follows use, so that a large capacity costs nothing until it fills. */
  private readonly entries = [new Transfer(), new Transfer()];
  private wrap = 1;

  constructor(private readonly capacity: number) {}

  hasRoom(): boolean {
    return this.length < this.capacity;
  }

  hasOverflowed(): boolean {
    return this.length > this.capacity;
  }

  /** The oldest transfer. Once popped, it stays as it is until the next push. */
  front(): Transfer {
    return this.entries[this.first];
  }

  /** Returns the new entry, to be given its bytes if it has any. */
  push(kind: TransferKind, address: number, group: number, readyAt: number): Transfer {
    if (this.length > this.wrap) this.grow();
    const transfer = this.entries[(this.first + this.length++) & this.wrap];
    transfer.kind = kind;
    transfer.address = address;
    transfer.group = group;
    transfer.readyAt = readyAt;
    return transfer;
  }

  pop(): void {
    this.first = (this.first + 1) & this.wrap;
    this.length--;
  }

  clear(): void {
    this.length = 0;
    this.first = 0;
  }

  private grow(): void {
    const { entries } = this;
    entries.push(...entries.splice(0, this.first), ...Array.from({ length: this.length }, () => new Transfer()));
    this.first = 0;
    this.wrap = entries.length - 1;
  }
}

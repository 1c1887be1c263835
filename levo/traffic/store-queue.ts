import { BUSY, type MemoryHierarchy } from '../../core/memory/hierarchy.js';
import type { StoreOperand } from '../../core/station/store-operand.js';
import { WORD_BYTES } from '../../core/station/word.js';
import { TransferKind } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import type { LevoConfig } from '../parameters.js';

/** Committed stores on their way to the data cache (Morano 2007, section 10.4). Their values are in memory already. */
export class StoreQueue {
  private readonly waiting: TransferQueue;
  /**
   * The previous-column buffer (Khalafi et al., section III.D): the bytes of each word that the latest committed
   * column wrote.
   */
  private readonly buffer: Map<number, number> | null;

  constructor(
    config: LevoConfig,
    private readonly hierarchy: MemoryHierarchy,
  ) {
    this.waiting = new TransferQueue(config['levo.storeQueue']);
    this.buffer = config['levo.previousColumnBuffers'] ? new Map() : null;
  }

  isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** A column's stores that do not fit stay in its filter unit, and hold up the next shift. */
  hasRoom(): boolean {
    return this.waiting.hasRoom();
  }

  beginColumn(): void {
    if (this.buffer !== null && this.buffer.size !== 0) this.buffer.clear();
  }

  add({ word, mask }: StoreOperand): void {
    if (mask === 0) return;
    const earlier = this.buffer?.get(word);
    this.buffer?.set(word, mask | (earlier ?? 0));
    if (earlier === undefined) this.waiting.push(TransferKind.Update, word, 0, 0);
  }

  buffers(word: number, mask: number): boolean {
    return this.buffer !== null && (mask & ~(this.buffer.get(word) ?? 0)) === 0;
  }

  drain(now: number): void {
    const { waiting } = this;
    while (waiting.length !== 0 && this.hierarchy.store(waiting.front().address, WORD_BYTES, now) !== BUSY)
      waiting.pop();
  }
}

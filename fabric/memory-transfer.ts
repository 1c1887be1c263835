import type { IssueStation } from '../core/station/issue-station.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { TransferKind } from './transfer-queue.js';

/** The memory transfer that is on a bus. */
export class MemoryTransfer {
  kind = TransferKind.Update;
  tag = FILTER_TAG;
  word = 0;
  mask = 0;
  low = 0;
  high = 0;
  group = 0;

  set(kind: TransferKind, tag: number, word: number, mask: number, low: number, high: number, group: number): void {
    this.kind = kind;
    this.tag = tag;
    this.word = word;
    this.mask = mask;
    this.low = low;
    this.high = high;
    this.group = group;
  }

  /** A store has won the bus, and puts its next nullify or bytes on it. */
  takeFrom(store: IssueStation, group: number): void {
    const withdrawn = store.storeToNullify();
    if (withdrawn !== null) {
      this.set(TransferKind.Nullify, store.tag, withdrawn.sentWord, withdrawn.sentMask, 0, 0, group);
      withdrawn.markWithdrawn();
    } else {
      const operand = store.storeToBroadcast() ?? store.memory.store1;
      this.set(TransferKind.Update, store.tag, operand.word, operand.mask, operand.low, operand.high, group);
      operand.markSent();
    }
    store.reviewStore();
  }
}

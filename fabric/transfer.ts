import type { IssueStation } from '../core/station/issue-station.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';

export enum TransferKind {
  /** A changed value, or bytes of memory. */
  Update,
  Answer,
  Nullify,
  Request,
}

/** A transfer on a bus or in a queue. A queued register needs no data: the filter unit sends what it holds by then. */
export class Transfer {
  kind = TransferKind.Update;
  tag = FILTER_TAG;
  /** A register number, or the address of a word. */
  address = 0;
  /** The sharing group whose bus it goes by, where each group has its own. */
  group = 0;
  /** The first cycle in which it may leave its queue. */
  readyAt = 0;
  mask = 0;
  low = 0;
  high = 0;

  set(kind: TransferKind, tag: number, word: number, mask: number, low: number, high: number, group: number): void {
    this.kind = kind;
    this.tag = tag;
    this.address = word;
    this.group = group;
    this.carry(mask, low, high);
  }

  carry(mask: number, low: number, high: number): void {
    this.mask = mask;
    this.low = low;
    this.high = high;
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

import { Kind } from '../core/isa/instruction.js';
import { BUSY, type MemoryHierarchy } from '../core/memory/hierarchy.js';
import type { FlowBank } from './bank.js';
import type { FlowStation } from './station.js';
import type { Window } from './window.js';

/** Later than any cycle. */
export const NEVER = Number.POSITIVE_INFINITY;

/** 1 for a load or store, and otherwise 0. */
export function accessesOf(kind: Kind): number {
  return (((1 << Kind.Load) | (1 << Kind.Store)) >> kind) & 1;
}

/**
 * Joins the window to the data cache. Every load and store has an entry from dispatch to retirement. A load's holds
 * its latest request, so a reply to an address that it has given up is never forwarded.
 */
export class LoadStoreQueue {
  /** Loads and stores dispatched and retired since the latest restart. */
  dispatched = 0;
  retired = 0;
  /** No load gets a port of the cache before this cycle. */
  nextReadAt = NEVER;
  /** No reply is ready before this cycle. */
  nextReplyAt = NEVER;

  constructor(
    private readonly capacity: number,
    private readonly window: Window,
    private readonly hierarchy: MemoryHierarchy,
    private readonly wireDelay: number,
  ) {}

  admits(kind: Kind): boolean {
    return this.dispatched - this.retired + accessesOf(kind) <= this.capacity;
  }

  /** Takes up a request for the bytes of a load's two words that no store holds. */
  ask(load: FlowStation, mask1: number, mask2: number): void {
    const { bank, bit } = load;
    if (((bank.queued | bank.awaiting) & bit) !== 0) {
      load.owed1 |= mask1;
      load.owed2 |= mask2;
      return;
    }
    load.owed1 = mask1;
    load.owed2 = mask2;
    bank.queued |= bit;
    this.nextReadAt = 0;
  }

  step(now: number): void {
    if (this.nextReadAt <= now) this.read(now);
    if (this.nextReplyAt <= now) this.collectReplies(now);
  }

  /** Sends waiting loads to the data cache, oldest first. */
  private read(now: number): void {
    const { window, hierarchy } = this;
    this.nextReadAt = NEVER;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      for (let bits = bank.queued; bits !== 0; bits &= bits - 1) {
        const load = bank.oldest(bits);
        const doneAt = hierarchy.load(load.address, load.instruction.bytes, now);
        if (doneAt === BUSY) {
          this.nextReadAt = Math.min(this.nextReadAt, hierarchy.retryAt);
          continue;
        }
        bank.queued &= ~load.bit;
        bank.awaiting |= load.bit;
        load.repliesAt = doneAt + this.wireDelay;
        if (load.repliesAt < this.nextReplyAt) this.nextReplyAt = load.repliesAt;
      }
    }
  }

  private collectReplies(now: number): void {
    const { window } = this;
    let next = NEVER;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      for (let bits = bank.awaiting & ~bank.replying; bits !== 0; bits &= bits - 1) {
        const { repliesAt, bit } = bank.oldest(bits);
        if (repliesAt <= now) bank.replying |= bit;
        else if (repliesAt < next) next = repliesAt;
      }
    }
    this.nextReplyAt = next;
  }

  /** Hands a committing store to the data cache, unless that is busy. */
  write(store: FlowStation, now: number): boolean {
    return store.faulted || this.hierarchy.store(store.address, store.instruction.bytes, now) !== BUSY;
  }
}

import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { type Transfer, TransferKind } from '../fabric/transfer.js';
import { TransferQueue } from '../fabric/transfer-queue.js';
import { L0Cache } from './l0-cache.js';
import type { FilterSettings } from './settings.js';
import { StoreTable } from './store-table.js';

/**
 * Passes memory transfers between two segments, and keeps what it has seen in an L0 cache (Morano 2007, section
 * 8.3.1). The cache may evict anything: a speculative store lives on in its station, which answers whatever misses.
 */
export class MemoryFilter {
  readonly cache: L0Cache;
  readonly stores = new StoreTable();
  readonly forwards: TransferQueue;
  readonly requests: TransferQueue;
  connected = false;

  constructor(private readonly settings: FilterSettings) {
    this.cache = new L0Cache(settings.filtering ? settings.l0Words : 0, settings.counts);
    this.forwards = new TransferQueue(settings.queueEntries);
    this.requests = new TransferQueue(settings.queueEntries);
  }

  /** Starts with the cache of another unit, or with an empty one. */
  reset(other: MemoryFilter | null): void {
    this.disconnect();
    this.stores.clear();
    if (other === null) this.cache.clear();
    else this.cache.copyFrom(other.cache);
  }

  disconnect(): void {
    this.forwards.clear();
    this.requests.clear();
    this.connected = false;
  }

  /**
   * Bytes arrive from above; returns whether any were passed on. An answer needs no mark of its own: the request got
   * past this unit because the bytes were not here, so their arrival is news.
   */
  snarf({ tag, address: word, mask, low, high, group }: Transfer, readyAt: number): boolean {
    if (tag !== FILTER_TAG) this.stores.record(tag, word, mask);
    const visible = mask & ~this.stores.shadowed(tag, word);
    const news = visible === 0 ? 0 : this.cache.write(word, visible, low, high);
    return this.pass(TransferKind.Update, word, news, low, high, group, readyAt);
  }

  /** A nullify goes on whether or not the cache still has the bytes, since a load further down may. */
  nullify({ tag, address: word, mask, group }: Transfer, readyAt: number): boolean {
    this.stores.remove(tag, word);
    const visible = mask & ~this.stores.shadowed(tag, word);
    this.cache.invalidate(word, visible);
    return this.pass(TransferKind.Nullify, word, visible, 0, 0, group, readyAt);
  }

  /** Answers the bytes that it has, and queues a request for the rest. Returns whether it had them all. */
  request(word: number, mask: number, group: number, readyAt: number): boolean {
    const { cache } = this;
    const held = cache.read(word, mask);
    if (held !== 0) this.forwards.push(TransferKind.Answer, word, group, readyAt).carry(held, cache.low, cache.high);
    if (held === mask) {
      this.settings.counts.l0Hits++;
      return true;
    }
    this.settings.counts.l0Misses++;
    this.requests.push(TransferKind.Request, word, group, readyAt).mask = mask & ~held;
    return false;
  }

  private pass(
    kind: TransferKind,
    word: number,
    mask: number,
    low: number,
    high: number,
    group: number,
    readyAt: number,
  ): boolean {
    if (!this.connected) return false;
    const { filtering, counts } = this.settings;
    if (mask === 0 && filtering) {
      counts.memoryDropped++;
      return false;
    }
    counts.memoryPassed++;
    this.forwards.push(kind, word, group, readyAt).carry(mask, low, high);
    return true;
  }
}

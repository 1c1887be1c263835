import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { Transfer, TransferKind, transfers } from '../fabric/transfer.js';
import { TransferQueue } from '../fabric/transfer-queue.js';
import { L0Cache, lines } from './l0-cache.js';
import type { FilterSettings } from './settings.js';
import { StoreTable } from './store-table.js';
import { MEMORY_FORWARDS, MEMORY_REQUESTS, type Unit, units } from './unit.js';

/**
 * Passes memory transfers between two segments, and keeps what it has seen in an L0 cache (Morano 2007, section
 * 8.3.1). The cache may evict anything: a speculative store lives on in its station, which answers whatever misses.
 */
export class MemoryFilter {
  readonly cache: L0Cache;
  private readonly repeats: number;
  private readonly counts: FilterSettings['counts'];

  constructor({ filtering, l0Words, counts }: FilterSettings) {
    this.cache = new L0Cache(filtering ? l0Words : 0, counts);
    this.repeats = filtering ? 0 : 1;
    this.counts = counts;
  }

  /**
   * Bytes arrive from above; returns whether any were passed on. An answer needs no mark of its own: the request got
   * past this unit because the bytes were not here, so their arrival is news.
   */
  snarf(unit: Unit, tag: number, transfer: Transfer, readyAt: number): boolean {
    const { cache } = this;
    const word = transfers.address[transfer];
    const mask = transfers.mask[transfer];
    const low = transfers.low[transfer];
    const high = transfers.high[transfer];
    const visible = mask & ~StoreTable.shadowed(unit, tag, word);
    if (tag !== FILTER_TAG) StoreTable.record(unit, tag, word, mask);
    const news = visible === 0 ? 0 : cache.write(cache.lineOf(unit, word), word, visible, low, high);
    if (!this.passes(unit, news)) return false;
    const forwards = (unit + MEMORY_FORWARDS) | 0;
    Transfer.carry(
      TransferQueue.push(forwards, TransferKind.Update, word, transfers.group[transfer], readyAt),
      news,
      low,
      high,
    );
    return true;
  }

  /** A nullify goes on whether or not the cache still has the bytes, since a load further down may. */
  nullify(unit: Unit, tag: number, transfer: Transfer, readyAt: number): boolean {
    const { cache } = this;
    const word = transfers.address[transfer];
    StoreTable.remove(unit, tag, word);
    const visible = transfers.mask[transfer] & ~StoreTable.shadowed(unit, tag, word);
    cache.invalidate(cache.lineOf(unit, word), word, visible);
    if (!this.passes(unit, visible)) return false;
    const forwards = unit + MEMORY_FORWARDS;
    Transfer.carry(
      TransferQueue.push(forwards, TransferKind.Nullify, word, transfers.group[transfer], readyAt),
      visible,
      0,
      0,
    );
    return true;
  }

  /** Answers the bytes that it has, and queues a request for the rest. Returns whether it had them all. */
  request(unit: Unit, word: number, mask: number, group: number, readyAt: number): boolean {
    const { cache } = this;
    const line = cache.lineOf(unit, word);
    const held = cache.held(line, word, mask);
    if (held !== 0) {
      const answer = TransferQueue.push((unit + MEMORY_FORWARDS) | 0, TransferKind.Answer, word, group, readyAt);
      Transfer.carry(answer, held, lines.low[line], lines.high[line]);
    }
    if (held === mask) {
      this.counts.l0Hits++;
      return true;
    }
    this.counts.l0Misses++;
    const request = TransferQueue.push((unit + MEMORY_REQUESTS) | 0, TransferKind.Request, word, group, readyAt);
    transfers.mask[request] = mask & ~held;
    return false;
  }

  /** Whether the segment below is to hear of these bytes. */
  private passes(unit: Unit, mask: number): boolean {
    if (units.connected[unit] === 0) return false;
    if ((mask | this.repeats) === 0) {
      this.counts.memoryDropped++;
      return false;
    }
    this.counts.memoryPassed++;
    return true;
  }
}

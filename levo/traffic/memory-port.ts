import { BUSY, type MemoryHierarchy } from '../../core/memory/hierarchy.js';
import { FILTER_TAG, GUESS_TAG } from '../../core/station/snarf-rule.js';
import { WHOLE_WORD, WORD_BYTES } from '../../core/station/word.js';
import type { LoadSnooper } from '../../fabric/load-snooper.js';
import { Transfer, TransferKind } from '../../fabric/transfer.js';
import type { Parts } from '../parts.js';
import type { LevoStation } from '../window/station.js';
import type { StoreQueue } from './store-queue.js';

class Reply {
  word = 0;
  mask = 0;
  dueAt = 0;
  /** The load that asked over a horizontal bus, if one did. */
  station: LevoStation | null = null;
}

/**
 * Joins the memory filter unit at the head of the window to the data cache. A reply reads memory as it arrives and
 * enters at whichever unit is then the head, so it cannot race an older store's commit.
 */
export class MemoryPort {
  /** No reply arrives before this cycle. */
  nextReplyAt = Number.POSITIVE_INFINITY;
  deliveredAt = -1;
  private readonly replies: Reply[] = [];
  private pending = 0;
  private readonly horizontalBuses: number;
  private freeHorizontalBuses = 0;
  private readonly waiting: LevoStation[] = [];
  private readonly transfer = new Transfer();

  constructor(
    private readonly parts: Parts,
    private readonly hierarchy: MemoryHierarchy,
    private readonly loads: LoadSnooper,
    private readonly stores: StoreQueue,
  ) {
    this.horizontalBuses = parts.config['levo.horizontalBuses'];
  }

  /** Some load is waiting for a port or a horizontal bus. */
  isBlocked(): boolean {
    return this.waiting.length !== 0 || this.parts.window.headUnit.hasRequests();
  }

  step(): void {
    const { now } = this.parts.clock;
    const { requests } = this.parts.window.headUnit.memory;
    this.freeHorizontalBuses = this.horizontalBuses;
    for (; requests.length !== 0; requests.pop()) {
      const { address, mask, readyAt } = requests.front();
      if (readyAt > now || !this.read(address, mask, null)) break;
    }
    if (this.waiting.length !== 0) this.retryHorizontally();
    if (this.nextReplyAt <= now) this.deliverReplies(now);
  }

  /**
   * A load that missed in its L0 cache also asks the data cache directly (Khalafi et al., section II.B). It takes the
   * reply as a guess: only the backward request can find an older store.
   */
  sendHorizontally(station: LevoStation, word: number): void {
    if (this.horizontalBuses === 0) return;
    if (this.waiting.length !== 0 || !this.readHorizontally(station, word)) this.waiting.push(station);
  }

  private readHorizontally(station: LevoStation, word: number): boolean {
    if (this.freeHorizontalBuses === 0 || !this.read(word, WHOLE_WORD, station)) return false;
    this.freeHorizontalBuses--;
    this.parts.counts.horizontalLoads++;
    return true;
  }

  /** Loads that found no bus or no port try again, unless they have been answered or squashed meanwhile. */
  private retryHorizontally(): void {
    const { waiting } = this;
    let kept = 0;
    for (const station of waiting) {
      const { bank, bit, memory } = station;
      if ((bank.incomplete & bank.enabled & bit) === 0 || !this.parts.window.holds(station)) continue;
      if (!this.readHorizontally(station, memory.load1.word)) waiting[kept++] = station;
    }
    while (waiting.length > kept) waiting.pop();
  }

  private read(word: number, mask: number, station: LevoStation | null): boolean {
    const { now } = this.parts.clock;
    for (let at = 0; at < this.pending; at++) {
      const reply = this.replies[at];
      if (reply.word !== word || reply.mask !== WHOLE_WORD) continue;
      if (station !== null) this.expect(word, WHOLE_WORD, reply.dueAt, station);
      return true;
    }
    if (this.stores.buffers(word, mask)) {
      this.parts.counts.bufferHits++;
      this.expect(word, mask, now, station);
      return true;
    }
    const dueAt = this.hierarchy.load(word, WORD_BYTES, now);
    if (dueAt !== BUSY) this.expect(word, WHOLE_WORD, dueAt, station);
    return dueAt !== BUSY;
  }

  private expect(word: number, mask: number, dueAt: number, station: LevoStation | null): void {
    if (this.pending === this.replies.length) this.replies.push(new Reply());
    const reply = this.replies[this.pending++];
    reply.word = word;
    reply.mask = mask;
    reply.dueAt = dueAt;
    reply.station = station;
    this.nextReplyAt = Math.min(this.nextReplyAt, dueAt);
  }

  private deliverReplies(now: number): void {
    const { replies } = this;
    const { forwards } = this.parts.window.headUnit.memory;
    let kept = 0;
    this.deliveredAt = now;
    this.nextReplyAt = Number.POSITIVE_INFINITY;
    for (let at = 0; at < this.pending; at++) {
      const reply = replies[at];
      if (reply.dueAt <= now && forwards.hasRoom()) {
        this.deliver(reply, now);
      } else {
        replies[at] = replies[kept];
        replies[kept++] = reply;
        this.nextReplyAt = Math.min(this.nextReplyAt, reply.dueAt);
      }
    }
    this.pending = kept;
  }

  private deliver({ word, mask, station }: Reply, now: number): void {
    const { guest, window, hopDelay, observer } = this.parts;
    const { memory } = guest;
    // A system call may have unmapped the word since a squashed load asked for it.
    if (!memory.load(word, WORD_BYTES)) return;
    const { transfer } = this;
    transfer.set(TransferKind.Answer, FILTER_TAG, word, mask, memory.low | 0, memory.high | 0, 0);
    window.headUnit.memory.snarf(transfer, now + hopDelay);
    if (station === null || !window.holds(station) || (station.bank.loads & station.bit) === 0) return;
    transfer.tag = GUESS_TAG;
    observer?.memoryForward(station.segment, null, transfer);
    this.loads.offer(station, transfer);
  }
}

import { NONE } from '../core/arena/handle.js';
import { onlyLowest } from '../core/bits.js';
import { bound } from '../core/bound.js';
import { wholeTime } from '../core/clock.js';
import type { Instruction, Kind } from '../core/isa/instruction.js';
import { isAccess } from '../core/isa/instruction.js';
import { BUSY, type MemoryHierarchy } from '../core/memory/hierarchy.js';
import { StationBank } from '../core/station/station-bank.js';
import type { ByteMask } from '../core/station/word.js';
import { banks, FlowBank } from './bank.js';
import { type Station, stations } from './records.js';
import type { Window } from './window.js';

/** Later than any cycle. */
export const NEVER = Number.POSITIVE_INFINITY;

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
    private readonly instructions: readonly Instruction[],
    private readonly hierarchy: MemoryHierarchy,
    private readonly wireDelay: number,
  ) {}

  admits(kind: Kind): boolean {
    return this.dispatched - this.retired + +isAccess(kind) <= this.capacity;
  }

  /** Takes up a request for the bytes of a load's two words that no store holds. */
  ask(load: Station, mask1: ByteMask, mask2: ByteMask): void {
    const bank = stations.bank[load];
    const bit = stations.bit[load];
    if (((banks.queued[bank] | banks.awaiting[bank]) & bit) !== 0) {
      stations.fromCache1[load] |= mask1;
      stations.fromCache2[load] |= mask2;
      return;
    }
    stations.fromCache1[load] = mask1;
    stations.fromCache2[load] = mask2;
    FlowBank.queueLoad(bank, bit);
    this.nextReadAt = 0;
  }

  step(now: number): void {
    if (this.nextReadAt <= now) this.read(now);
    if (this.nextReplyAt <= now) this.collectReplies(now);
  }

  /** Sends waiting loads to the data cache, oldest first. */
  private readonly read = bound((now: number): void => {
    const { window, hierarchy } = this;
    this.nextReadAt = NEVER;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      for (let bits = banks.queued[bank]; bits !== 0; bits &= bits - 1) {
        const load = StationBank.oldest(bank, bits);
        const { bytes, pc } = this.instructions[stations.slot[load]];
        const doneAt = hierarchy.load(stations.address[load], bytes, now, pc);
        if (doneAt === BUSY) {
          this.nextReadAt = Math.min(this.nextReadAt, hierarchy.retryAt);
          continue;
        }
        FlowBank.awaitReply(bank, onlyLowest(bits));
        const repliesAt = doneAt + this.wireDelay;
        stations.repliesAt[load] = repliesAt;
        if (repliesAt < this.nextReplyAt) this.nextReplyAt = repliesAt;
      }
    }
  });

  private readonly collectReplies = bound((now: number): void => {
    const { window } = this;
    let next = NEVER;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      for (let bits = banks.awaiting[bank] & ~banks.replying[bank]; bits !== 0; bits &= bits - 1) {
        const repliesAt = wholeTime(stations.repliesAt[StationBank.oldest(bank, bits)], now);
        if (repliesAt <= now) FlowBank.replyReady(bank, onlyLowest(bits));
        else if (repliesAt < next) next = repliesAt;
      }
    }
    this.nextReplyAt = next;
  });

  /** Hands a committing store to the data cache, unless that is busy. */
  write(store: Station, now: number): boolean {
    const { bytes, pc } = this.instructions[stations.slot[store]];
    return stations.faulted[store] !== 0 || this.hierarchy.store(stations.address[store], bytes, now, pc) !== BUSY;
  }
}

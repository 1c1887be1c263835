import { lowestBit } from '../../core/bits.js';
import { bound } from '../../core/bound.js';
import type { Clock } from '../../core/clock.js';
import type { FetchQueue } from '../../core/fetch/fetch-queue.js';
import type { Operation } from './operation.js';
import { type Signal, UNKNOWN, type Wait, type Waiter } from './signal.js';

/** How far ahead the calendar reaches. An operation that is ready later than that goes round again. */
const HORIZON = 256;

/** The masks have a bit for each slot of the ring, in words of 32. */
const WORD_SHIFT = 5;
const WORD_SLOTS = 1 << WORD_SHIFT;
/** Selection reads the ring a word at a time and must not meet a word twice, so this much of the ring stays free. */
export const RING_SLACK = WORD_SLOTS;

function wordOf(slot: number): number {
  return slot >> WORD_SHIFT;
}

function bitOf(slot: number): number {
  return 1 << (slot & (WORD_SLOTS - 1));
}

export interface Issuer {
  /** Returns false if no unit is free. */
  issue(operation: Operation): boolean;
}

/**
 * The issue queue: wakeup, and selection of the oldest. Once all inputs of an operation have a time, it is a bit in
 * a calendar, which has a mask for each coming cycle, or day. When that cycle comes, the bit moves to the ready mask.
 */
export class Scheduler {
  occupied = 0;
  /** The slots that were left when anything was last ready. */
  spareSlots = 0;
  private readonly words: number;
  private readonly ready: Int32Array;
  private readonly calendar: Int32Array;
  /** For each day, how many bits it has; and for each slot, the day of its bit. */
  private readonly due = new Int32Array(HORIZON);
  private readonly dayOf: Int32Array;
  private readyCount = 0;

  constructor(
    private readonly queue: FetchQueue<Operation>,
    private readonly clock: Clock,
    readonly width: number,
  ) {
    this.words = wordOf(queue.entries.length);
    this.ready = new Int32Array(this.words);
    this.calendar = new Int32Array(HORIZON * this.words);
    this.dayOf = new Int32Array(queue.entries.length);
  }

  /** Takes an operation in. It issues in the next cycle at the earliest, and after each of the signals. */
  insert(operation: Operation, first: Signal, second: Signal, third: Signal): void {
    this.occupied++;
    operation.queued = true;
    operation.pending = 0;
    operation.readyAt = Math.max(first.readyAt, second.readyAt, third.readyAt, this.clock.now + 1);
    if (first.readyAt === UNKNOWN) operation.wait1.join(first);
    if (second.readyAt === UNKNOWN) operation.wait2.join(second);
    if (third.readyAt === UNKNOWN) operation.wait3.join(third);
    if (operation.pending === 0) this.book(operation);
  }

  /** As `insert`, for any number of signals, each with one of the operation's `waits`, and no sooner than `earliest`. */
  insertBehind(operation: Operation, signals: readonly Signal[], waits: readonly Wait[], earliest: number): void {
    this.occupied++;
    operation.queued = true;
    operation.pending = 0;
    operation.readyAt = earliest;
    for (let at = 0; at < signals.length; at++) {
      const { readyAt } = signals[at];
      if (readyAt === UNKNOWN) waits[at].join(signals[at]);
      else if (readyAt > operation.readyAt) operation.readyAt = readyAt;
    }
    if (operation.pending === 0) this.book(operation);
  }

  /** Takes in an operation that issued and must do so again in a later cycle. */
  insertFor(operation: Operation, cycle: number): void {
    this.occupied++;
    operation.queued = true;
    operation.readyAt = cycle;
    this.book(operation);
  }

  /** Gives a signal its time, which is later than the present cycle. */
  announce(signal: Signal, readyAt: number): void {
    signal.readyAt = readyAt;
    let wait = signal.first;
    if (wait === null) return;
    signal.first = null;
    for (; wait !== null; wait = wait.end()) {
      const { waiter } = wait;
      if (waiter.readyAt < readyAt) waiter.readyAt = readyAt;
      if (--waiter.pending === 0) this.book(waiter);
    }
  }

  remove(operation: Operation): void {
    if (!operation.queued) return;
    operation.queued = false;
    this.occupied--;
    const { slot } = operation;
    const word = wordOf(slot);
    const bit = bitOf(slot);
    if (operation.pending !== 0) operation.cancelWaits();
    else if ((this.ready[word] & bit) !== 0) {
      this.ready[word] ^= bit;
      this.readyCount--;
    } else {
      this.calendar[this.dayOf[slot] * this.words + word] ^= bit;
      this.due[this.dayOf[slot]]--;
    }
  }

  /** Issues the oldest ready operations. Returns whether any was ready. */
  readonly select = bound((issuer: Issuer): boolean => {
    const { now } = this.clock;
    const day = now & (HORIZON - 1);
    this.readyCount += this.due[day];
    if (this.readyCount === 0) return false;
    this.due[day] = 0;
    const { ready, calendar, words } = this;
    const { entries, head, dispatched } = this.queue;
    let room = this.width;
    for (let position = head - (head & (WORD_SLOTS - 1)); position < dispatched; position += WORD_SLOTS) {
      const word = wordOf(position) & (words - 1);
      let left = ready[word] | calendar[day * words + word];
      calendar[day * words + word] = 0;
      for (let bits = left; bits !== 0 && room !== 0; bits &= bits - 1) {
        const place = lowestBit(bits);
        const operation = entries[(word << WORD_SHIFT) | place];
        if (operation.readyAt > now) this.book(operation);
        else if (issuer.issue(operation)) room--;
        else continue;
        left ^= 1 << place;
        this.readyCount--;
      }
      ready[word] = left;
    }
    this.spareSlots = room;
    return true;
  });

  /** The operation that is being issued gives up its entry. */
  release(operation: Operation): void {
    operation.queued = false;
    this.occupied--;
  }

  /** The next cycle in which something is due, or `limit` if that comes first. */
  nextDue(limit: number): number {
    const { now } = this.clock;
    const end = Math.min(limit, now + HORIZON);
    let cycle = now + 1;
    while (cycle < end && this.due[cycle & (HORIZON - 1)] === 0) cycle++;
    return cycle;
  }

  private book({ slot, readyAt }: Waiter): void {
    const day = Math.min(readyAt, this.clock.now + HORIZON - 1) & (HORIZON - 1);
    this.calendar[day * this.words + wordOf(slot)] |= bitOf(slot);
    this.due[day]++;
    this.dayOf[slot] = day;
  }
}

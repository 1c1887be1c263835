import type { Clock } from '../../core/clock.js';
import type { FetchQueue } from '../../core/fetch/fetch-queue.js';
import type { Operation } from './operation.js';
import { type Signal, UNKNOWN } from './signal.js';

/** How far ahead the calendar reaches. An operation that is ready later than that goes round again. */
const HORIZON = 256;

export interface Issuer {
  /** Returns false if no unit is free. */
  issue(operation: Operation): boolean;
}

/**
 * The issue queue: wakeup, and selection of the oldest. Once all inputs of an operation have a time, it is a bit in
 * a calendar; when that cycle comes, the bit moves to the ready mask.
 */
export class Scheduler {
  occupied = 0;
  private readonly words: number;
  private readonly ready: Int32Array;
  private readonly calendar: Int32Array;
  private readonly due = new Int32Array(HORIZON);
  private readonly dayOf: Int32Array;
  private readyCount = 0;

  constructor(
    private readonly queue: FetchQueue<Operation>,
    private readonly clock: Clock,
    private readonly width: number,
  ) {
    this.words = queue.entries.length >> 5;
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
      const { operation } = wait;
      if (operation.readyAt < readyAt) operation.readyAt = readyAt;
      if (--operation.pending === 0) this.book(operation);
    }
  }

  remove(operation: Operation): void {
    if (!operation.queued) return;
    operation.queued = false;
    this.occupied--;
    const { slot } = operation;
    const bit = 1 << slot;
    if (operation.pending !== 0) {
      operation.wait1.cancel();
      operation.wait2.cancel();
      operation.wait3.cancel();
    } else if ((this.ready[slot >> 5] & bit) !== 0) {
      this.ready[slot >> 5] ^= bit;
      this.readyCount--;
    } else {
      this.calendar[this.dayOf[slot] * this.words + (slot >> 5)] ^= bit;
      this.due[this.dayOf[slot]]--;
    }
  }

  /** Issues the oldest ready operations. Returns whether any was ready. */
  select(issuer: Issuer): boolean {
    const { now } = this.clock;
    const day = now & (HORIZON - 1);
    this.readyCount += this.due[day];
    if (this.readyCount === 0) return false;
    this.due[day] = 0;
    const { ready, calendar, words } = this;
    const { entries, head, dispatched } = this.queue;
    let room = this.width;
    for (let position = head - (head & 31); position < dispatched; position += 32) {
      const word = (position >> 5) & (words - 1);
      let left = ready[word] | calendar[day * words + word];
      calendar[day * words + word] = 0;
      for (let bits = left; bits !== 0 && room !== 0; bits &= bits - 1) {
        const bit = bits & -bits;
        const operation = entries[(word << 5) | (31 - Math.clz32(bit))];
        if (operation.readyAt > now) this.book(operation);
        else if (issuer.issue(operation)) room--;
        else continue;
        left ^= bit;
        this.readyCount--;
      }
      ready[word] = left;
    }
    return true;
  }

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

  private book({ slot, readyAt }: Operation): void {
    const day = Math.min(readyAt, this.clock.now + HORIZON - 1) & (HORIZON - 1);
    this.calendar[day * this.words + (slot >> 5)] |= 1 << slot;
    this.due[day]++;
    this.dayOf[slot] = day;
  }
}

import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG, NO_TAG, snarfRule } from '../core/station/snarf-rule.js';
import { TransferKind, TransferQueue } from '../fabric/transfer-queue.js';
import type { FilterSettings } from './settings.js';

const ALL_FROM_FILTER = new Int32Array(REGISTERS).fill(FILTER_TAG);

/**
 * A station with an operand block for every register (Morano 2007, section 8.3.2). It snarfs from the segment above
 * by the usual rule, and speaks to the segment below under `FILTER_TAG`.
 */
export class RegisterFilter {
  /** Two halves a register, as in `Hart.registers`. */
  readonly values = new Int32Array(2 * REGISTERS);
  readonly tags = new Int32Array(REGISTERS);
  readonly forwards: TransferQueue;
  readonly requests: TransferQueue;
  /** Registers below this number have still to be sent to a new unit below, when state rotates over the buses. */
  owed = 0;
  /** The segment below holds a column. Until then there is nobody to tell. */
  connected = false;
  private readonly queued = new Uint16Array(REGISTERS);

  constructor(private readonly settings: FilterSettings) {
    this.forwards = new TransferQueue(settings.queueEntries);
    this.requests = new TransferQueue(settings.queueEntries);
  }

  /** Starts with these values, as if all had come from the unit above; with null, starts with none. */
  reset(values: Int32Array | null): void {
    this.disconnect();
    if (values === null) {
      this.tags.fill(NO_TAG);
    } else {
      this.values.set(values);
      this.tags.set(ALL_FROM_FILTER);
    }
  }

  disconnect(): void {
    while (this.forwards.length !== 0) this.pop();
    this.requests.clear();
    this.owed = 0;
    this.connected = false;
  }

  holds(register: number): boolean {
    return this.tags[register] !== NO_TAG;
  }

  low(register: number): number {
    return this.values[2 * register];
  }

  high(register: number): number {
    return this.values[2 * register + 1];
  }

  isQueued(register: number): boolean {
    return this.queued[register] !== 0;
  }

  /** Applies the snarf rule to a transfer from above, and returns whether the value changed. */
  snarf(register: number, tag: number, low: number, high: number): boolean {
    const { tags, values } = this;
    const heldTag = tags[register];
    if (!snarfRule.accepts(tag, heldTag)) return false;
    const changed = heldTag === NO_TAG || values[2 * register] !== low || values[2 * register + 1] !== high;
    tags[register] = snarfRule.tagAfter(tag, heldTag, changed);
    values[2 * register] = low;
    values[2 * register + 1] = high;
    return changed;
  }

  /** Queues the register for the segment below, unless that would tell it nothing. Returns whether it did. */
  pass(register: number, changed: boolean, group: number, readyAt: number): boolean {
    if (!this.connected) return false;
    const { filtering, counts } = this.settings;
    if (filtering && (!changed || this.isQueued(register))) {
      counts.registersDropped++;
      return false;
    }
    counts.registersPassed++;
    this.enqueue(TransferKind.Update, register, group, readyAt);
    return true;
  }

  /** Answers a request from below if it can, and otherwise queues it for the segment above. */
  request(register: number, atHead: boolean, group: number, readyAt: number): boolean {
    const { filtering, counts } = this.settings;
    if (atHead || (filtering && this.holds(register))) {
      counts.registerHits++;
      this.enqueue(TransferKind.Answer, register, group, readyAt);
      return true;
    }
    counts.registerMisses++;
    this.requests.push(TransferKind.Request, register, group, readyAt);
    return false;
  }

  enqueue(kind: TransferKind, register: number, group: number, readyAt: number): void {
    this.queued[register]++;
    this.forwards.push(kind, register, group, readyAt);
  }

  pop(): void {
    this.queued[this.forwards.address]--;
    this.forwards.pop();
  }

  /** Starts with the registers that another unit holds. */
  copyFrom(other: RegisterFilter): void {
    this.reset(other.values);
    if (!this.settings.linked) {
      for (let register = 0; register < REGISTERS; register++) if (!other.holds(register)) this.tags[register] = NO_TAG;
    }
  }

  /**
   * Takes over the state of a disjoint path's unit. With `tell`, the segment below did not follow that path, and is
   * sent what differs; the other path's buffers serve as extra queue space until that has drained.
   */
  adopt(other: RegisterFilter, tell: boolean, readyAt: number): void {
    for (let register = 0; register < REGISTERS; register++) {
      const due = tell ? this.connected && this.differs(other, register) : other.isQueued(register);
      if (due && !this.isQueued(register)) this.enqueue(TransferKind.Update, register, 0, readyAt);
    }
    this.values.set(other.values);
    this.tags.set(other.tags);
    for (const { requests } = other; requests.length !== 0; requests.pop()) {
      this.requests.push(TransferKind.Request, requests.address, 0, readyAt);
    }
  }

  private differs(other: RegisterFilter, register: number): boolean {
    if (!other.holds(register)) return false;
    return (
      !this.holds(register) ||
      this.low(register) !== other.low(register) ||
      this.high(register) !== other.high(register)
    );
  }
}

import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG, snarfRule } from '../core/station/snarf-rule.js';
import { TransferKind } from '../fabric/transfer.js';
import { TransferQueue } from '../fabric/transfer-queue.js';
import type { FilterSettings } from './settings.js';

enum State {
  Held,
  /** The unit started empty, and has not been sent the register yet. */
  Absent,
  /** A known writer has yet to send it. */
  Promised,
}

/** What the side link copies, for each register. */
enum Contents {
  Low,
  High,
  State,
  Size,
}

/** What starts afresh with each column, for each register. */
enum Marks {
  Tag,
  Queued,
  Size,
}

const FRESH_MARKS = Int32Array.from({ length: REGISTERS * Marks.Size }, (_, at) =>
  at % Marks.Size === Marks.Tag ? FILTER_TAG : 0,
);

/**
 * A station with an operand block for every register (Morano 2007, section 8.3.2). It snarfs from the segment above
 * by the usual rule, and speaks to the segment below under `FILTER_TAG`.
 */
export class RegisterFilter {
  readonly forwards: TransferQueue;
  readonly requests: TransferQueue;
  /** This many registers have still to be sent to a new unit below, when state rotates over the buses. */
  owed = 0;
  /** The segment below holds a column. Until then there is nobody to tell. */
  connected = false;
  private readonly contents = new Int32Array(REGISTERS * Contents.Size);
  private readonly marks = FRESH_MARKS.slice();

  constructor(private readonly settings: FilterSettings) {
    this.forwards = new TransferQueue(settings.queueEntries);
    this.requests = new TransferQueue(settings.queueEntries);
  }

  /** Starts with a hart's registers, or with none. */
  reset(halves: Int32Array | null): void {
    const { contents } = this;
    this.begin();
    for (let register = 0; register < REGISTERS; register++) {
      const at = register * Contents.Size;
      contents[at + Contents.State] = halves === null ? State.Absent : State.Held;
      contents[at + Contents.Low] = halves === null ? 0 : halves[2 * register];
      contents[at + Contents.High] = halves === null ? 0 : halves[2 * register + 1];
    }
  }

  /** Starts with what another unit holds, as if it had all come from that unit. */
  copyFrom(other: RegisterFilter): void {
    this.begin();
    this.contents.set(other.contents);
  }

  private begin(): void {
    this.forwards.clear();
    this.disconnect();
    this.marks.set(FRESH_MARKS);
  }

  disconnect(): void {
    while (this.forwards.length !== 0) this.pop(this.forwards.front().address);
    this.requests.clear();
    this.owed = 0;
    this.connected = false;
  }

  holds(register: number): boolean {
    return this.state(register) === State.Held;
  }

  isPromised(register: number): boolean {
    return this.state(register) === State.Promised;
  }

  low(register: number): number {
    return this.contents[register * Contents.Size + Contents.Low];
  }

  high(register: number): number {
    return this.contents[register * Contents.Size + Contents.High];
  }

  tag(register: number): number {
    return this.marks[register * Marks.Size + Marks.Tag];
  }

  isQueued(register: number): boolean {
    return this.marks[register * Marks.Size + Marks.Queued] !== 0;
  }

  /** The station with this tag will send the register, and nothing older is worth passing on. */
  promise(register: number, tag: number): void {
    this.contents[register * Contents.Size + Contents.State] = State.Promised;
    this.marks[register * Marks.Size + Marks.Tag] = tag;
  }

  /** Applies the snarf rule to a transfer from above, and returns whether the value changed. */
  snarf(register: number, tag: number, low: number, high: number): boolean {
    const { marks, contents } = this;
    const heldTag = marks[register * Marks.Size + Marks.Tag];
    if (!snarfRule.accepts(tag, heldTag)) return false;
    const at = register * Contents.Size;
    const changed =
      contents[at + Contents.Low] !== low ||
      contents[at + Contents.High] !== high ||
      contents[at + Contents.State] !== State.Held;
    marks[register * Marks.Size + Marks.Tag] = snarfRule.tagAfter(tag, heldTag, changed);
    contents[at + Contents.Low] = low;
    contents[at + Contents.High] = high;
    contents[at + Contents.State] = State.Held;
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
    if (!atHead && !(filtering && this.state(register) !== State.Absent)) {
      counts.registerMisses++;
      this.requests.push(TransferKind.Request, register, group, readyAt);
      return false;
    }
    counts.registerHits++;
    if (this.holds(register)) this.enqueue(TransferKind.Answer, register, group, readyAt);
    return true;
  }

  /** The oldest queued transfer, which is of this register, has gone. */
  pop(register: number): void {
    this.marks[register * Marks.Size + Marks.Queued]--;
    this.forwards.pop();
  }

  /**
   * Takes over the state of a disjoint path's unit. With `tell`, the segment below did not follow that path, and is
   * sent what differs; the other path's buffers serve as extra queue space until that has drained.
   */
  adopt(other: RegisterFilter, tell: boolean, readyAt: number): void {
    for (let register = 0; register < REGISTERS; register++) {
      const due = tell ? this.connected && this.differs(other, register) : other.isQueued(register);
      if (due && !this.isQueued(register)) this.enqueue(TransferKind.Update, register, 0, readyAt);
      this.marks[register * Marks.Size + Marks.Tag] = other.tag(register);
    }
    this.contents.set(other.contents);
    for (const { requests } = other; requests.length !== 0; requests.pop()) {
      this.requests.push(TransferKind.Request, requests.front().address, 0, readyAt);
    }
  }

  private state(register: number): State {
    return this.contents[register * Contents.Size + Contents.State];
  }

  private enqueue(kind: TransferKind, register: number, group: number, readyAt: number): void {
    this.marks[register * Marks.Size + Marks.Queued]++;
    this.forwards.push(kind, register, group, readyAt);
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

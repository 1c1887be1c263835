import { words } from '../core/arena/arena.js';
import { Ring, rings } from '../core/arena/ring.js';
import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG, snarfRule } from '../core/station/snarf-rule.js';
import { TransferKind, transfers } from '../fabric/transfer.js';
import { TransferQueue } from '../fabric/transfer-queue.js';
import type { FilterSettings } from './settings.js';
import {
  CONTENTS,
  registerContents as contents,
  L0_LINES,
  MARKS,
  registerMarks as marks,
  REGISTER_FORWARDS,
  REGISTER_REQUESTS,
  REGISTER_WORDS,
  RegisterState,
  type Unit,
  units,
} from './unit.js';

const FRESH_MARKS = Int32Array.from({ length: REGISTERS * REGISTER_WORDS }, (_, at) =>
  at % REGISTER_WORDS === 0 ? FILTER_TAG : 0,
);

function placeOf(unit: Unit, register: number): number {
  return (unit + Math.imul(register, REGISTER_WORDS)) | 0;
}

/** What a unit holds of one register. */
export const HeldRegister = {
  exists: (unit: Unit, register: number): boolean => contents.state[placeOf(unit, register)] === RegisterState.Held,
  isPromised: (unit: Unit, register: number): boolean =>
    contents.state[placeOf(unit, register)] === RegisterState.Promised,
  isQueued: (unit: Unit, register: number): boolean => marks.queued[placeOf(unit, register)] !== 0,
  low: (unit: Unit, register: number): number => contents.low[placeOf(unit, register)],
  high: (unit: Unit, register: number): number => contents.high[placeOf(unit, register)],
  tag: (unit: Unit, register: number): number => marks.tag[placeOf(unit, register)],
};

function enqueue(unit: Unit, kind: TransferKind, register: number, group: number, readyAt: number): void {
  marks.queued[placeOf(unit, register)]++;
  TransferQueue.push((unit + REGISTER_FORWARDS) | 0, kind, register, group, readyAt);
}

function differs(place: number, other: number): boolean {
  if (contents.state[other] !== RegisterState.Held) return false;
  const difference = (contents.low[place] ^ contents.low[other]) | (contents.high[place] ^ contents.high[other]);
  return difference !== 0 || contents.state[place] !== RegisterState.Held;
}

/**
 * A station with an operand block for every register (Morano 2007, section 8.3.2). It snarfs from the segment above
 * by the usual rule, and speaks to the segment below under `FILTER_TAG`.
 */
export class RegisterFilter {
  private readonly repeats: number;
  private readonly counts: FilterSettings['counts'];

  constructor({ filtering, counts }: FilterSettings) {
    this.repeats = filtering ? 0 : 1;
    this.counts = counts;
  }

  /** Gives the unit a hart's registers, or none. */
  fill(unit: Unit, halves: Int32Array | null): void {
    for (let register = 0; register < REGISTERS; register++) {
      const place = placeOf(unit, register);
      contents.state[place] = halves === null ? RegisterState.Absent : RegisterState.Held;
      contents.low[place] = halves === null ? 0 : halves[2 * register];
      contents.high[place] = halves === null ? 0 : halves[2 * register + 1];
    }
  }

  /** Whatever the unit holds counts as having come from the unit above. */
  clearMarks(unit: Unit): void {
    words.all.set(FRESH_MARKS, unit + MARKS);
  }

  /** The station with this tag will send the register, and nothing older is worth passing on. */
  promise(unit: Unit, register: number, tag: number): void {
    contents.state[placeOf(unit, register)] = RegisterState.Promised;
    marks.tag[placeOf(unit, register)] = tag;
  }

  /** Applies the snarf rule to a transfer from above, and returns whether the value changed. */
  snarf(unit: Unit, register: number, tag: number, low: number, high: number): boolean {
    const place = placeOf(unit, register);
    const heldTag = marks.tag[place];
    if (!snarfRule.accepts(tag, heldTag)) return false;
    const changed = ((contents.low[place] ^ low) | (contents.high[place] ^ high) | contents.state[place]) !== 0;
    marks.tag[place] = snarfRule.tagAfter(tag, heldTag, changed);
    contents.low[place] = low;
    contents.high[place] = high;
    contents.state[place] = RegisterState.Held;
    return changed;
  }

  /** Queues the register for the segment below, unless that would tell it nothing. Returns whether it did. */
  pass(unit: Unit, register: number, changed: boolean, group: number, readyAt: number): boolean {
    if (units.connected[unit] === 0) return false;
    if ((!changed || HeldRegister.isQueued(unit, register)) && this.repeats === 0) {
      this.counts.registersDropped++;
      return false;
    }
    this.counts.registersPassed++;
    enqueue(unit, TransferKind.Update, register, group, readyAt);
    return true;
  }

  /** Answers a request from below if it can, and otherwise queues it for the segment above. */
  request(unit: Unit, register: number, atHead: boolean, group: number, readyAt: number): boolean {
    const state = contents.state[placeOf(unit, register)];
    if ((this.repeats !== 0 || state === RegisterState.Absent) && !atHead) {
      this.counts.registerMisses++;
      TransferQueue.push(unit + REGISTER_REQUESTS, TransferKind.Request, register, group, readyAt);
      return false;
    }
    this.counts.registerHits++;
    if (state === RegisterState.Held) enqueue(unit, TransferKind.Answer, register, group, readyAt);
    return true;
  }

  /** The oldest queued transfer, which is of this register, has gone. */
  pop(unit: Unit, register: number): void {
    marks.queued[placeOf(unit, register)]--;
    Ring.pop((unit + REGISTER_FORWARDS) | 0);
  }

  /**
   * Takes over the state of a disjoint path's unit. With `tell`, the segment below did not follow that path, and is
   * sent what differs; the other path's buffers serve as extra queue space until that has drained.
   */
  adopt(unit: Unit, other: Unit, tell: boolean, readyAt: number): void {
    for (let register = 0; register < REGISTERS; register++) {
      const place = placeOf(unit, register);
      const source = placeOf(other, register);
      const due = tell ? units.connected[unit] !== 0 && differs(place, source) : marks.queued[source] !== 0;
      if (due && marks.queued[place] === 0) enqueue(unit, TransferKind.Update, register, 0, readyAt);
      marks.tag[place] = marks.tag[source];
    }
    words.all.copyWithin(unit + CONTENTS, other + CONTENTS, other + L0_LINES);
    for (const requests = other + REGISTER_REQUESTS; rings.length[requests] !== 0; Ring.pop(requests)) {
      const register = transfers.address[Ring.front(requests)];
      TransferQueue.push(unit + REGISTER_REQUESTS, TransferKind.Request, register, 0, readyAt);
    }
  }
}

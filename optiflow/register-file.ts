import { allocate, declareRecord, endOf, type Handle } from '../core/arena/arena.js';
import { isLater } from '../core/clock.js';
import type { Hart } from '../core/isa/hart.js';
import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';

const registers = declareRecord({
  tag: 0,
  asked: 0,
  askedAt: 0,
  /** Not of this register: the one at this place in the queue of those that were asked for. */
  queued: 0,
});
const REGISTER_WORDS = endOf(registers);

/** The architected registers. Each keeps the tag of the station that committed it, and answers under that tag. */
export class RegisterFile {
  /** How many registers have been asked for and wait for a bus. Requests for the same one are merged. */
  owed = 0;
  private first = 0;
  private readonly handle = allocate(REGISTERS * REGISTER_WORDS);

  constructor(
    private readonly hart: Hart,
    private readonly wireDelay: number,
  ) {}

  restart(): void {
    for (let register = 0; register < REGISTERS; register++) {
      this.setTag(register, FILTER_TAG);
      registers.asked[this.at(register)] = 0;
    }
    this.owed = 0;
  }

  tag(register: number): number {
    return registers.tag[this.at(register)];
  }

  setTag(register: number, tag: number): void {
    registers.tag[this.at(register)] = tag;
  }

  low(register: number): number {
    return this.hart.registers[register << 1];
  }

  high(register: number): number {
    return this.hart.registers[(register << 1) | 1];
  }

  ask(register: number, now: number): void {
    const at = this.at(register);
    if (registers.asked[at] !== 0) return;
    registers.asked[at] = 1;
    registers.askedAt[at] = now;
    registers.queued[this.at((this.first + this.owed++) & (REGISTERS - 1))] = register;
  }

  /** Whether there is an answer at this place in the queue that could arrive now. */
  isReady(place: number, now: number): boolean {
    if (place === this.owed) return false;
    return this.wireDelay === 0 || isLater(now, registers.askedAt[this.at(this.waiting(place))] + this.wireDelay);
  }

  /** Takes the register that was asked for first. */
  next(): number {
    const register = this.waiting(0);
    this.first = (this.first + 1) & (REGISTERS - 1);
    this.owed--;
    registers.asked[this.at(register)] = 0;
    return register;
  }

  private waiting(place: number): number {
    return registers.queued[this.at((this.first + place) & (REGISTERS - 1))];
  }

  private at(register: number): Handle {
    return (this.handle + Math.imul(register, REGISTER_WORDS)) | 0;
  }
}

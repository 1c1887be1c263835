import type { Hart } from '../core/isa/hart.js';
import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';

/** The architected registers. Each keeps the tag of the station that committed it, and answers under that tag. */
export class RegisterFile {
  readonly tags = new Int32Array(REGISTERS);
  /** How many registers have been asked for and wait for a bus. Requests for the same one are merged. */
  owed = 0;
  private first = 0;
  private readonly order = new Uint8Array(REGISTERS);
  private readonly asked = new Uint8Array(REGISTERS);
  private readonly askedAt = new Float64Array(REGISTERS);

  constructor(
    private readonly hart: Hart,
    private readonly wireDelay: number,
  ) {}

  restart(): void {
    this.tags.fill(FILTER_TAG);
    this.asked.fill(0);
    this.owed = 0;
  }

  low(register: number): number {
    return this.hart.registers[2 * register];
  }

  high(register: number): number {
    return this.hart.registers[2 * register + 1];
  }

  ask(register: number, now: number): void {
    if (this.asked[register] !== 0) return;
    this.asked[register] = 1;
    if (this.wireDelay !== 0) this.askedAt[register] = now;
    this.order[(this.first + this.owed++) % REGISTERS] = register;
  }

  /** Whether there is an answer at this place in the queue that could arrive now. */
  isReady(place: number, now: number): boolean {
    if (place === this.owed) return false;
    return this.wireDelay === 0 || this.askedAt[this.order[(this.first + place) % REGISTERS]] + this.wireDelay < now;
  }

  /** Takes the register that was asked for first. */
  next(): number {
    const register = this.order[this.first];
    this.first = (this.first + 1) % REGISTERS;
    this.owed--;
    this.asked[register] = 0;
    return register;
  }
}

import type { Instruction } from '../core/isa/instruction.js';
import { BANK_STATIONS } from '../core/station/station-bank.js';
import { FlowBank, Names } from './bank.js';
import type { FlowStation } from './station.js';

const ROW = BANK_STATIONS - 1;

/**
 * The issue stations, in program order. Tags count up from the latest restart, so retirement touches no other
 * station; the papers' time tag is `tag - head`. There is a bank to spare, so that the two ends of the ring never
 * share one and the oldest station of a bank is always its lowest bit.
 */
export class Window {
  /** The tag of the oldest station. */
  head = 0;
  /** The tag that the next one will get. */
  tail = 0;
  /** The banks of those two tags. */
  first: FlowBank;
  last: FlowBank;
  private readonly banks: FlowBank[];

  constructor(readonly size: number) {
    this.banks = Array.from({ length: Math.ceil(size / BANK_STATIONS) + 1 }, () => new FlowBank());
    this.first = this.banks[0];
    this.last = this.first;
  }

  at(tag: number): FlowStation {
    return this.bankOf(tag).stations[tag & ROW];
  }

  oldest(): FlowStation {
    return this.first.stations[this.head & ROW];
  }

  isEmpty(): boolean {
    return this.head === this.tail;
  }

  room(): number {
    return this.size - (this.tail - this.head);
  }

  /** Loads the next station. */
  append(instruction: Instruction): FlowStation {
    const bank = this.last;
    const station = bank.stations[this.tail & ROW];
    station.tag = this.tail++;
    bank.load(station, instruction);
    if ((this.tail & ROW) === 0) {
      this.last = this.bankOf(this.tail);
      this.last.vacate(-1);
      this.last.older = bank;
      this.last.younger = null;
      bank.younger = this.last;
    }
    return station;
  }

  /** Empties the oldest station, which has settled. */
  shift(): void {
    this.first.release(1 << this.head++);
    if ((this.head & ROW) !== 0) return;
    this.first = this.bankOf(this.head);
    this.first.older = null;
  }

  /** Empties the station with this tag, and all after it. */
  truncate(tag: number): void {
    this.tail = tag;
    this.last = this.bankOf(tag);
    for (let bank = this.last.younger; bank !== null; bank = bank.younger) bank.live = 0;
    this.last.vacate(-1 << tag);
    this.last.younger = null;
  }

  /** Empties every station, and counts tags from 0 again. */
  restart(): void {
    for (const bank of this.banks) bank.live = 0;
    this.head = 0;
    this.truncate(0);
    this.first = this.last;
    this.first.older = null;
  }

  /** The nearest station before `station` that writes the register; with `holding`, that has also broadcast it. */
  writerBefore(station: FlowStation, register: number, holding: boolean): FlowStation | null {
    let older = (station.bit - 1) | 0;
    for (let bank: FlowBank | null = station.bank; bank !== null; bank = bank.older) {
      const bits = bank.names[Names.Destination + register] & bank.live & older & (holding ? bank.forwarded : -1);
      if (bits !== 0) return bank.youngest(bits);
      older = -1;
    }
    return null;
  }

  private bankOf(tag: number): FlowBank {
    return this.banks[((tag / BANK_STATIONS) | 0) % this.banks.length];
  }
}

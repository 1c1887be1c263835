import { type Instruction, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { BANK_STATIONS } from '../core/station/station-bank.js';
import { FlowBank, type FlowStation } from './station.js';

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
  private readonly banks: FlowBank[];
  private readonly bankMask: number;

  constructor(readonly size: number) {
    const banks = 2 ** Math.ceil(Math.log2(size / BANK_STATIONS + 1));
    this.banks = Array.from({ length: banks }, () => new FlowBank());
    this.bankMask = (banks - 1) | 0;
  }

  /** Banks are numbered like tags: these are the first and the last that may hold an instruction. */
  get firstBank(): number {
    return this.head >> 5;
  }

  get lastBank(): number {
    return (this.tail - 1) >> 5;
  }

  bank(number: number): FlowBank {
    return this.banks[number & this.bankMask];
  }

  at(tag: number): FlowStation {
    return this.bank(tag >> 5).stations[tag & 31];
  }

  isEmpty(): boolean {
    return this.head === this.tail;
  }

  isFull(): boolean {
    return this.tail - this.head === this.size;
  }

  /** Loads the next station. */
  append(instruction: Instruction): FlowStation {
    const station = this.at(this.tail);
    const { bit, bank, source1, source2, source3, previous } = station;
    const { readers, writers } = bank;
    if (source1.register !== NO_REGISTER) readers[source1.register] &= ~bit;
    if (source2.register !== NO_REGISTER) readers[source2.register] &= ~bit;
    if (source3.register !== NO_REGISTER) readers[source3.register] &= ~bit;
    if (previous.register !== NO_REGISTER) writers[previous.register] &= ~bit;
    if (bit === 1) {
      bank.loaders.fill(0);
      bank.storers.fill(0);
    }
    station.tag = this.tail++;
    station.dispatch(instruction, true);
    bank.unanswered |= bank.requesting & bit;
    if (source1.register !== NO_REGISTER) readers[source1.register] |= bit;
    if (source2.register !== NO_REGISTER) readers[source2.register] |= bit;
    if (source3.register !== NO_REGISTER) readers[source3.register] |= bit;
    if (previous.register !== NO_REGISTER) writers[previous.register] |= bit;
    return station;
  }

  /** The nearest station before `station` that writes the register; with `holding`, that has also broadcast it. */
  writerBefore(station: FlowStation, register: number, holding: boolean): FlowStation | null {
    let older = (station.bit - 1) | 0;
    for (let number = station.tag >> 5; number >= this.firstBank; number--) {
      const bank = this.bank(number);
      const bits = bank.writers[register] & (holding ? bank.holding : bank.live) & older;
      if (bits !== 0) return bank.youngest(bits);
      older = -1;
    }
    return null;
  }

  /** Empties the station with this tag, and all after it. */
  truncate(tag: number): void {
    let younger = -1 << (tag & 31);
    for (let number = tag >> 5; number <= this.lastBank; number++) {
      this.bank(number).vacate(younger);
      younger = -1;
    }
    this.tail = tag;
  }
}

export function accessesMemory(kind: Kind): boolean {
  return kind === Kind.Load || kind === Kind.Store;
}

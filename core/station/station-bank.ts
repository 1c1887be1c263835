import type { IssueStation } from './issue-station.js';
import type { OperandBlock } from './operand-block.js';

export const BANK_STATIONS = 32;

/**
 * The state bits of up to 32 neighbouring stations, a bit a station with the oldest lowest. A transfer changes many at
 * once, and arbiters read them instead of visiting stations, so a quiet station costs nothing.
 */
export class StationBank<Station extends IssueStation = IssueStation> {
  readonly stations: Station[] = [];
  /** Holds an instruction that has not been squashed. */
  live = 0;
  enabled = 0;
  /** Has no value yet for its first, second or third source. */
  lacking1 = 0;
  lacking2 = 0;
  lacking3 = 0;
  /** May have a source to ask for. */
  requesting = 0;
  /** Has not begun an execution on its present operands. */
  stale = 0;
  executing = 0;

  /** Has a destination register. */
  writers = 0;
  /** Younger stations may hold the destination under its tag, and so depend on it for every change. */
  forwarded = 0;
  /** Its result is not the value that it last sent. */
  differing = 0;
  /** Must send whatever the value: it never has, or it was asked. */
  owing = 0;
  /** Is disabled, and has the previous value to relay. */
  relaying = 0;
  /** Is disabled and must relay, but lacks the previous value. */
  relayWaiting = 0;

  /** Is a load with an address, and so snoops memory transfers. */
  loads = 0;
  /** Is a load with bytes to ask for. */
  loading = 0;
  /** Is a load that lacks some of its bytes. */
  incomplete = 0;
  /** Is a load that lacks some, or has only a guess at them. */
  unconfirmed = 0;
  /** Is a store whose bytes are out on the bus. */
  stores = 0;
  /** Has a store or a nullify to broadcast, once it has executed. */
  storesDue = 0;
  /** The `wordBit`s of every word that a load here may be listening for. */
  loadedWords = 0;

  /** The oldest station among `bits`. */
  oldest(bits: number): Station {
    return this.stations[31 - Math.clz32(bits & -bits)];
  }

  youngest(bits: number): Station {
    return this.stations[31 - Math.clz32(bits)];
  }

  lacking(): number {
    return this.lacking1 | this.lacking2 | this.lacking3;
  }

  /** Has all its sources and wants to execute. */
  ready(): number {
    return this.stale & ~this.lacking();
  }

  /** No execution on its present operands has ended. */
  unexecuted(): number {
    return this.stale | this.executing;
  }

  unfinished(): number {
    return this.stale | this.executing | this.unconfirmed;
  }

  /** Has a register value to broadcast. A result that an operand has overtaken is never sent. */
  forwarding(): number {
    const results = this.writers & this.enabled & ~(this.stale | this.executing | this.incomplete);
    return (results & (this.differing | this.owing)) | this.relaying;
  }

  storing(): number {
    return this.storesDue & ~(this.unexecuted() & this.enabled);
  }

  /** A block has snarfed a new value. */
  operandChanged(block: OperandBlock): void {
    const { first, second, third } = block;
    this.lacking1 &= ~first;
    this.lacking2 &= ~second;
    this.lacking3 &= ~third;
    this.stale |= first | second | third;
    const relayers = block.overwriter & this.forwarded & ~this.enabled;
    if (relayers !== 0) this.oldest(relayers).reviewRelay();
  }

  /** Empties the stations among `bits`. */
  vacate(bits: number): void {
    const kept = ~bits;
    this.live &= kept;
    this.enabled &= kept;
    this.requesting &= kept;
    this.executing &= kept;
    this.relaying &= kept;
    this.relayWaiting &= kept;
    this.loads &= kept;
    this.loading &= kept;
    this.incomplete &= kept;
    this.unconfirmed &= kept;
    this.stores &= kept;
    this.storesDue &= kept;
    if (this.loads === 0) this.loadedWords = 0;
  }

  /** The vacant stations among `bits` have been loaded, enabled. The `acting` ones will execute. */
  occupy(bits: number, acting: number, writers: number): void {
    const kept = ~bits;
    this.live |= bits;
    this.enabled |= bits;
    this.stale = (this.stale & kept) | acting;
    this.requesting |= acting & this.lacking();
    this.writers = (this.writers & kept) | writers;
    this.forwarded &= kept;
    this.owing |= bits;
  }
}

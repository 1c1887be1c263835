import type { CommitRecord } from '../commit/commit-unit.js';
import { Instruction, Kind } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import type { AddressSpace } from '../program/address-space.js';
import { MemoryAccess } from './memory-access.js';
import type { OperandBlock } from './operand-block.js';
import type { StationBank } from './station-bank.js';
import type { StoreOperand } from './store-operand.js';

const NO_INSTRUCTION = new Instruction();

/**
 * Holds one instruction from dispatch to retirement, and executes it again whenever an operand changes
 * (Morano 2007, section 3.2). Its state bits are in its bank; the machine loads it, and grants units and buses.
 *
 * A station always broadcasts its present state, so a value that is overtaken while it waits for a bus is never sent.
 */
export class IssueStation {
  instruction = NO_INSTRUCTION;
  kind: Kind = Kind.Serial;
  tag = 0;
  source1: OperandBlock;
  source2: OperandBlock;
  source3: OperandBlock;
  /** The destination's value before this instruction, for a relay. */
  previous: OperandBlock;

  executions = 0;
  low = 0;
  high = 0;
  sentLow = 0;
  sentHigh = 0;
  address = 0;
  nextPc = 0;
  flags = 0;
  /** A pending exception, raised only if the station commits enabled. */
  faulted = false;
  finishesAt = 0;
  readonly memory = new MemoryAccess();
  /** Names the instruction to an observer. */
  id = 0;

  /** `none` stands for an operand that the instruction lacks, and reads as zero. */
  constructor(
    readonly bank: StationBank,
    readonly bit: number,
    none: OperandBlock,
  ) {
    this.source1 = none;
    this.source2 = none;
    this.source3 = none;
    this.previous = none;
  }

  get enabled(): boolean {
    return (this.bank.enabled & this.bit) !== 0;
  }

  /** An execution on the present operands has ended. */
  get executed(): boolean {
    return (this.bank.unexecuted() & this.bit) === 0;
  }

  /** `low` and `high` follow from the present operands; a load also needs its bytes. */
  get hasResult(): boolean {
    return this.executed && (this.bank.incomplete & this.bit) === 0;
  }

  get hasForwarded(): boolean {
    return (this.bank.forwarded & this.bit) !== 0;
  }

  /** Starts an execution on the values held now, in place of any that is under way. */
  execute(datapath: Datapath): void {
    const { bank, bit, source1, source2, source3 } = this;
    datapath.execute(this.instruction, source1.low, source1.high, source2.low, source2.high, source3.low, source3.high);
    this.address = datapath.address | 0;
    this.nextPc = datapath.nextPc | 0;
    this.flags = datapath.flags;
    this.faulted = datapath.faulted;
    this.executions++;
    this.setResult(datapath.low | 0, datapath.high | 0);
    bank.stale &= ~bit;
    bank.executing |= bit;
  }

  setResult(low: number, high: number): void {
    const { bank, bit } = this;
    const difference = (low ^ this.sentLow) | (high ^ this.sentHigh);
    this.low = low;
    this.high = high;
    // The sign of `x | -x` tells whether x is zero, and spares the host a branch that it cannot predict.
    bank.differing = (bank.differing & ~bit) | (bit & ((difference | -difference) >> 31));
  }

  /** A load's execution has ended. It starts to listen for its bytes, unless its address is wild. */
  aimLoad(memory: AddressSpace): void {
    const { bank, bit, address } = this;
    const { bytes } = this.instruction;
    // Only the mapping is looked up here.
    if (this.faulted || !memory.load(address, bytes)) {
      this.faulted = true;
      this.setResult(0, 0);
      bank.loads &= ~bit;
      bank.loading &= ~bit;
      bank.incomplete &= ~bit;
      bank.unconfirmed &= ~bit;
    } else {
      bank.loadedWords |= this.memory.aimLoad(address, bytes);
      bank.loads |= bit;
      bank.loading |= bit;
      bank.incomplete |= bit;
      bank.unconfirmed |= bit;
    }
  }

  /** A store's execution has ended. */
  aimStore(): void {
    this.memory.aimStore(this.address, this.faulted ? 0 : this.instruction.bytes, this.source2.low, this.source2.high);
    this.reviewStore();
  }

  /** The load's operands took or lost bytes. Returns whether that gave it a new result. */
  reviewLoad(datapath: Datapath, changed: boolean): boolean {
    if (!this.executed) return false;
    const { bank, bit, memory } = this;
    const { load1, load2 } = memory;
    if ((load1.wanted | load2.wanted) !== 0) bank.loading |= bit;
    if ((load1.unconfirmed | load2.unconfirmed) === 0) bank.unconfirmed &= ~bit;
    else bank.unconfirmed |= bit;
    if ((load1.missing | load2.missing) !== 0) {
      bank.incomplete |= bit;
      return false;
    }
    if (!changed && (bank.incomplete & bit) === 0) return false;
    const offset = this.address & 7;
    datapath.finishLoad(this.instruction, memory.loaded(offset), memory.loaded(offset + 4));
    this.setResult(datapath.low | 0, datapath.high | 0);
    bank.incomplete &= ~bit;
    return true;
  }

  setEnabled(enabled: boolean): void {
    const { bank, bit } = this;
    if (enabled) {
      bank.enabled |= bit;
      bank.relaying &= ~bit;
      bank.relayWaiting &= ~bit;
    } else {
      bank.enabled &= ~bit;
      if (this.hasForwarded) this.reviewRelay();
    }
    if (this.kind === Kind.Store) this.reviewStore();
  }

  /** A station that has forwarded and is then disabled passes on the previous value, and every change of it. */
  reviewRelay(): void {
    const { bank, bit, previous } = this;
    bank.relaying &= ~bit;
    bank.relayWaiting &= ~bit;
    if (!previous.filled) bank.relayWaiting |= bit;
    else if (previous.low !== this.sentLow || previous.high !== this.sentHigh || (bank.owing & bit) !== 0) {
      bank.relaying |= bit;
    }
  }

  /** The station has won a forwarding bus: `sentLow` and `sentHigh` become what it puts there. */
  forward(): void {
    const { bank, bit } = this;
    if ((bank.relaying & bit) === 0) {
      this.sentLow = this.low;
      this.sentHigh = this.high;
      bank.differing &= ~bit;
    } else {
      this.sentLow = this.previous.low;
      this.sentHigh = this.previous.high;
      this.setResult(this.low, this.high);
      bank.relaying &= ~bit;
    }
    bank.forwarded |= bit;
    bank.owing &= ~bit;
  }

  /** A store that changed address or was disabled withdraws its bytes, before it broadcasts any others. */
  storeToNullify(): StoreOperand | null {
    const { store1, store2 } = this.memory;
    if (!this.enabled) return store1.sentMask !== 0 ? store1 : store2.sentMask !== 0 ? store2 : null;
    if (!this.executed) return null;
    return store1.hasMoved() ? store1 : store2.hasMoved() ? store2 : null;
  }

  storeToBroadcast(): StoreOperand | null {
    const { store1, store2 } = this.memory;
    if (!this.enabled || !this.executed) return null;
    return store1.needsBroadcast() ? store1 : store2.needsBroadcast() ? store2 : null;
  }

  reviewStore(): void {
    const { bank, bit, memory } = this;
    if (this.storeToBroadcast() !== null || this.storeToNullify() !== null) bank.storesDue |= bit;
    else bank.storesDue &= ~bit;
    if ((memory.store1.sentMask | memory.store2.sentMask) !== 0) bank.stores |= bit;
    else bank.stores &= ~bit;
  }

  /** Hands what this station computed, and from what, to the commit unit. */
  fillRecord(record: CommitRecord): void {
    record.instruction = this.instruction;
    record.low1 = this.source1.low;
    record.high1 = this.source1.high;
    record.low2 = this.source2.low;
    record.high2 = this.source2.high;
    record.low3 = this.source3.low;
    record.high3 = this.source3.high;
    record.low = this.low;
    record.high = this.high;
    record.address = this.address;
    record.nextPc = this.nextPc;
    record.flags = this.flags;
    record.faulted = this.faulted;
  }
}

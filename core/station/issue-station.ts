import type { CommitRecord } from '../commit/commit-unit.js';
import { Instruction, Kind, NO_REGISTER } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import type { AddressSpace } from '../program/address-space.js';
import { MemoryAccess } from './memory-access.js';
import { OperandBlock } from './operand-block.js';
import { NO_TAG } from './snarf-rule.js';
import type { StationBank } from './station-bank.js';
import type { StoreOperand } from './store-operand.js';

const NO_INSTRUCTION = new Instruction();

/**
 * Holds one instruction from dispatch to retirement, and executes it again whenever an operand changes
 * (Morano 2007, section 3.2). It raises its request lines in its bank; the machine grants units and buses.
 *
 * A station always broadcasts its present state, so a value that is overtaken while it waits for a bus is never sent.
 */
export class IssueStation {
  /** Names the instruction to an observer. */
  id = 0;
  tag = 0;
  instruction = NO_INSTRUCTION;
  kind: Kind = Kind.Serial;
  enabled = false;

  readonly source1: OperandBlock;
  readonly source2: OperandBlock;
  readonly source3: OperandBlock;
  /** The destination's value before this instruction, for a relay. */
  readonly previous: OperandBlock;
  readonly memory = new MemoryAccess();
  /** Sources that have no value yet. */
  missing = 0;

  executions = 0;
  /** An operand changed after the last execution began. */
  stale = true;
  /** An execution on the present operands has ended. */
  executed = false;
  /** `low` and `high` follow from the present operands; a load also needs its bytes. */
  hasResult = false;
  finishesAt = 0;
  low = 0;
  high = 0;
  address = 0;
  nextPc = 0;
  flags = 0;
  /** A pending exception, raised only if the station commits enabled. */
  faulted = false;

  /** Younger stations may hold the destination under this station's tag, and so depend on it for every change. */
  hasForwarded = false;
  /** The destination must be broadcast even if its value is the one last sent. */
  asked = false;
  sentLow = 0;
  sentHigh = 0;

  constructor(
    readonly bank: StationBank,
    readonly bit: number,
  ) {
    this.source1 = new OperandBlock(this, true);
    this.source2 = new OperandBlock(this, true);
    this.source3 = new OperandBlock(this, true);
    this.previous = new OperandBlock(this, false);
  }

  /** Loads a vacant station, enabled. `late` says that older stations on its bus may have broadcast already. */
  dispatch(instruction: Instruction, late: boolean): void {
    const { bank, bit } = this;
    // A serial instruction acts on the architected state at the head, and has no business on the buses.
    const serial = instruction.kind === Kind.Serial;
    this.instruction = instruction;
    this.kind = instruction.kind;
    this.source1.load(serial ? NO_REGISTER : instruction.source1, late);
    this.source2.load(serial ? NO_REGISTER : instruction.source2, late);
    this.source3.load(serial ? NO_REGISTER : instruction.source3, late);
    this.previous.load(serial ? NO_REGISTER : instruction.destination, late);
    this.missing =
      (this.source1.requested ? 0 : 1) + (this.source2.requested ? 0 : 1) + (this.source3.requested ? 0 : 1);
    this.enabled = true;
    this.executions = 0;
    this.stale = true;
    this.executed = false;
    this.hasResult = false;
    this.hasForwarded = false;
    this.asked = false;
    if (instruction.kind === Kind.Store) {
      this.memory.store1.clear();
      this.memory.store2.clear();
    }
    bank.live |= bit;
    bank.enabled |= bit;
    if (serial) return;
    bank.unfinished |= bit;
    if (this.missing === 0) bank.ready |= bit;
    else bank.requesting |= bit;
  }

  /** An operand block snarfed a new value; `first` if it had none before. */
  operandChanged(block: OperandBlock, first: boolean): void {
    if (!block.isSource) {
      if (!this.enabled) this.reviewRelay();
      return;
    }
    const { bank, bit } = this;
    if (first) this.missing--;
    if (this.missing === 0) bank.ready |= bit;
    if (this.stale) return;
    this.stale = true;
    this.executed = false;
    this.hasResult = false;
    bank.unfinished |= bit;
    if (this.enabled) {
      bank.forwarding &= ~bit;
      bank.storing &= ~bit;
    }
  }

  /** Starts an execution on the values held now, in place of any that is under way. */
  execute(datapath: Datapath, finishesAt: number): void {
    const { bank, bit, source1, source2, source3 } = this;
    datapath.execute(this.instruction, source1.low, source1.high, source2.low, source2.high, source3.low, source3.high);
    this.low = datapath.low | 0;
    this.high = datapath.high | 0;
    this.address = datapath.address | 0;
    this.nextPc = datapath.nextPc | 0;
    this.flags = datapath.flags;
    this.faulted = datapath.faulted;
    this.finishesAt = finishesAt;
    this.stale = false;
    this.executions++;
    bank.ready &= ~bit;
    bank.executing |= bit;
  }

  /** The execution ends. Returns false if an operand changed meanwhile, which voids it. */
  finish(memory: AddressSpace): boolean {
    const { bank, bit } = this;
    bank.executing &= ~bit;
    if (this.stale) return false;
    this.executed = true;
    if (this.kind === Kind.Load && this.beginLoad(memory)) return true;
    bank.unfinished &= ~bit;
    this.hasResult = true;
    if (this.kind === Kind.Store) this.aimStore();
    else if (this.enabled) this.reviewResult();
    return true;
  }

  protected aimStore(): void {
    this.memory.aimStore(this.address, this.faulted ? 0 : this.instruction.bytes, this.source2.low, this.source2.high);
    this.reviewStore();
  }

  /** Starts to listen for the load's bytes, unless its address is wild. Only the mapping is looked up here. */
  private beginLoad(memory: AddressSpace): boolean {
    const { bank, bit } = this;
    if (this.faulted || !memory.load(this.address, this.instruction.bytes)) {
      this.faulted = true;
      this.low = 0;
      this.high = 0;
      bank.loads &= ~bit;
      bank.loading &= ~bit;
      return false;
    }
    this.memory.aimLoad(this.address, this.instruction.bytes);
    bank.loads |= bit;
    bank.loading |= bit;
    return true;
  }

  /** The load's operands took or lost bytes. Returns whether that gave it a new result. */
  reviewLoad(datapath: Datapath, changed: boolean): boolean {
    if (!this.executed) return false;
    const { bank, bit, memory } = this;
    const { load1, load2 } = memory;
    if ((load1.wanted | load2.wanted) !== 0) bank.loading |= bit;
    if ((load1.unconfirmed | load2.unconfirmed) === 0) bank.unfinished &= ~bit;
    else bank.unfinished |= bit;
    const complete = (load1.missing | load2.missing) === 0;
    if (complete === this.hasResult && !(complete && changed)) return false;
    this.hasResult = complete;
    if (complete) {
      const offset = this.address & 7;
      datapath.finishLoad(this.instruction, memory.loaded(offset), memory.loaded(offset + 4));
      this.low = datapath.low | 0;
      this.high = datapath.high | 0;
    }
    if (this.enabled) this.reviewResult();
    return complete;
  }

  setEnabled(enabled: boolean): void {
    const { bank, bit } = this;
    this.enabled = enabled;
    if (enabled) {
      bank.enabled |= bit;
      bank.relaying &= ~bit;
      if (this.wantedSource() !== null) bank.requesting |= bit;
    } else {
      bank.enabled &= ~bit;
    }
    this.review();
  }

  /** Works out afresh what the station has to broadcast. */
  review(): void {
    if (this.kind === Kind.Store) this.reviewStore();
    else if (this.enabled) this.reviewResult();
    else this.reviewRelay();
  }

  private reviewResult(): void {
    const wanted =
      this.hasResult && this.previous.register !== NO_REGISTER && this.differsFromSent(this.low, this.high);
    if (wanted) this.bank.forwarding |= this.bit;
    else this.bank.forwarding &= ~this.bit;
  }

  /** A station that has forwarded and is then disabled passes on the previous value, and every change of it. */
  reviewRelay(): void {
    const { bank, bit, previous } = this;
    bank.forwarding &= ~bit;
    bank.relaying &= ~bit;
    if (!this.hasForwarded) return;
    if (previous.tag === NO_TAG || previous.needsRequest()) {
      bank.relaying |= bit;
      bank.requesting |= bit;
    } else if (this.differsFromSent(previous.low, previous.high)) {
      bank.forwarding |= bit;
    }
  }

  private differsFromSent(low: number, high: number): boolean {
    return !this.hasForwarded || this.asked || low !== this.sentLow || high !== this.sentHigh;
  }

  /** The station has won a forwarding bus: `sentLow` and `sentHigh` become what it puts there. */
  forward(): void {
    this.sentLow = this.enabled ? this.low : this.previous.low;
    this.sentHigh = this.enabled ? this.high : this.previous.high;
    this.hasForwarded = true;
    this.asked = false;
    this.bank.forwarding &= ~this.bit;
  }

  /** A younger station asked for the destination, and this is its nearest holder. */
  answer(): void {
    this.asked = true;
    this.review();
  }

  /** The first source that has still to be asked for. */
  wantedSource(): OperandBlock | null {
    if (this.source1.needsRequest()) return this.source1;
    if (this.source2.needsRequest()) return this.source2;
    return this.source3.needsRequest() ? this.source3 : null;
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
    if (this.storeToNullify() !== null || this.storeToBroadcast() !== null) bank.storing |= bit;
    else bank.storing &= ~bit;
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

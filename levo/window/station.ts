import { Kind } from '../../core/isa/instruction.js';
import type { Datapath } from '../../core/isa/isa.js';
import { IssueStation } from '../../core/station/issue-station.js';
import { OperandBlock } from '../../core/station/operand-block.js';
import { NO_TARGET } from '../../filters/predicate-filter.js';
import { Fetched } from '../fetch/stream.js';
import { PredicateBlock } from '../predication/predicate-block.js';
import type { LevoBank } from './bank.js';
import type { Segment } from './segment.js';

const NO_ENTRY = new Fetched(0);

/** An issue station of Levo: it has a place in a sharing group, and a predicate. Its time tag is its row in the segment. */
export class LevoStation extends IssueStation {
  declare readonly bank: LevoBank;
  entry = NO_ENTRY;
  pc = 0;
  /** The next address that its predicates stand for: the prediction at first, and then its latest outcome. */
  follows = 0;
  /** Where the window takes control after it: `follows` if that can be reached, and otherwise the next station. */
  handsTo = 0;
  /** The predication scheme's name for `handsTo`, or `NO_TARGET` for the next station. */
  target = NO_TARGET;
  /** A disjoint path covers its other direction, so it keeps to this one until it switches. */
  pinned = false;
  /** The block of the stations that follow it, as far as the next writer of its destination. */
  readonly output: OperandBlock;
  readonly predicate = new PredicateBlock();
  /** Blocks of its own, for predicted sources. */
  private readonly guesses: OperandBlock[] = [];

  constructor(
    bank: LevoBank,
    bit: number,
    readonly segment: Segment,
    tag: number,
    readonly group: number,
    /** The bits of all stations in its sharing group. */
    readonly groupBits: number,
  ) {
    super(bank, bit, bank.none);
    this.tag = tag;
    this.output = new OperandBlock(bank);
  }

  load(entry: Fetched): void {
    const { instruction } = entry;
    this.entry = entry;
    this.instruction = instruction;
    this.kind = instruction.kind;
    this.pc = instruction.pc;
    this.executions = 0;
    this.follows = entry.predictedNext;
    this.handsTo = entry.fetchedNext;
    this.target = NO_TARGET;
  }

  /** It takes no part in register or memory traffic. */
  unwire(none: OperandBlock): void {
    this.kind = Kind.Serial;
    this.source1 = none;
    this.source2 = none;
    this.source3 = none;
    this.previous = none;
  }

  /** Gives the first or the second source a predicted value, in a block that it shares with no other station. */
  guess(operand: number, low: number, high: number): void {
    const { bit, bank, guesses } = this;
    if (guesses.length === 0) guesses.push(new OperandBlock(bank), new OperandBlock(bank));
    const own = guesses[operand];
    const shared = operand === 0 ? this.source1 : this.source2;
    own.load(shared.register);
    own.younger = shared.younger;
    shared.younger = own;
    if (operand === 0) {
      shared.first &= ~bit;
      own.first = bit;
      this.source1 = own;
    } else {
      shared.second &= ~bit;
      own.second = bit;
      this.source2 = own;
    }
    bank.guessing |= bit;
    own.guess(low, high);
  }

  steerLike(other: LevoStation): void {
    this.follows = other.follows;
    this.handsTo = other.handsTo;
    this.target = other.target;
  }

  enable(enabled: boolean): void {
    if (enabled === this.enabled) return;
    this.setEnabled(enabled);
    this.segment.observer?.enabled(this);
  }

  /** It stays behind, disabled for good, to take back from the filter unit below whatever it has sent. */
  squash(): void {
    this.bank.vacate(this.bit);
    this.setEnabled(false);
  }

  fallsThrough(): boolean {
    return this.enabled && this.target === NO_TARGET;
  }

  liveTarget(): number {
    return this.enabled ? this.target : NO_TARGET;
  }

  wantPredicateBus(wanted: boolean): void {
    if (wanted) this.bank.predicating |= this.bit;
    else this.bank.predicating &= ~this.bit;
  }

  wantResend(wanted: boolean): void {
    if (wanted) this.bank.resending |= this.bit;
    else this.bank.resending &= ~this.bit;
  }

  /**
   * Takes over the work of the same row of a disjoint path, once the bank has taken its state bits. Registers come
   * with their tags, since the filter units are taken over too. Memory does not: a store goes on from what this
   * station has out on the bus, and a load has its bytes confirmed.
   */
  adopt(other: LevoStation, datapath: Datapath): void {
    const { memory } = this;
    this.source1.copyFrom(other.source1);
    this.source2.copyFrom(other.source2);
    this.source3.copyFrom(other.source3);
    this.previous.copyFrom(other.previous);
    this.output.copyFrom(other.output);
    this.id = other.id;
    this.executions = other.executions;
    this.finishesAt = other.finishesAt;
    this.low = other.low;
    this.high = other.high;
    this.address = other.address;
    this.nextPc = other.nextPc;
    this.flags = other.flags;
    this.faulted = other.faulted;
    this.sentLow = other.sentLow;
    this.sentHigh = other.sentHigh;
    this.follows = other.follows;
    if ((this.bank.loads & this.bit) !== 0) {
      memory.load1.guessFrom(other.memory.load1);
      memory.load2.guessFrom(other.memory.load2);
      memory.delivered = other.memory.delivered;
      this.reviewLoad(datapath, false);
    } else if (this.kind === Kind.Store) {
      if (this.executed) this.aimStore();
      else this.reviewStore();
    }
  }
}

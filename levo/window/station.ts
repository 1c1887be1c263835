import { Instruction, Kind } from '../../core/isa/instruction.js';
import type { Datapath } from '../../core/isa/isa.js';
import { IssueStation } from '../../core/station/issue-station.js';
import { StationBank } from '../../core/station/station-bank.js';
import { NO_TARGET } from '../../filters/predicate-filter.js';
import { Fetched } from '../fetch/stream.js';
import { PredicateBlock } from '../predication/predicate-block.js';
import type { Segment } from './segment.js';

const NO_ENTRY = new Fetched(0);
const NO_OPERATION = new Instruction();

/** A bank with the request lines that only Levo has. It holds whole sharing groups. */
export class LevoBank extends StationBank<LevoStation> {
  /** Has a predicate transfer to send. */
  predicating = 0;
  /** Has to ask for predicates to be sent again. */
  resending = 0;
  /** Has computed a next address other than the one that the window follows. */
  astray = 0;
  /** The stations that were forwarding as this cycle's bus phase began. What that phase causes waits a cycle. */
  contending = 0;
  /** The stations whose processing element has been given away in this cycle. */
  served = 0;

  override busy(): number {
    return super.busy() | this.predicating | this.resending;
  }

  override vacate(bits: number): void {
    super.vacate(bits);
    this.predicating &= ~bits;
    this.resending &= ~bits;
    this.astray &= ~bits;
  }
}

/** An issue station of Levo: it has a place in a sharing group, and a predicate. Its time tag is its row in the segment. */
export class LevoStation extends IssueStation {
  declare readonly bank: LevoBank;
  entry = NO_ENTRY;
  pc = 0;
  readonly predicate = new PredicateBlock();
  /** The next address that its predicates stand for: the prediction at first, and then its latest outcome. */
  follows = 0;
  /** Where the window takes control after it: `follows` if that can be reached, and otherwise the next station. */
  handsTo = 0;
  /** The predication scheme's name for `handsTo`, or `NO_TARGET` for the next station. */
  target = NO_TARGET;
  /** A disjoint path covers its other direction, so it keeps to this one until it switches. */
  pinned = false;

  constructor(
    bank: LevoBank,
    bit: number,
    readonly segment: Segment,
    tag: number,
    readonly group: number,
    /** The bits of all stations in its sharing group. */
    readonly groupBits: number,
  ) {
    super(bank, bit);
    this.tag = tag;
  }

  /** Without `acts`, it only holds its place in the chain of predicates, as a disjoint path's rows up to its branch do. */
  load(entry: Fetched, acts: boolean): void {
    this.dispatch(acts ? entry.instruction : NO_OPERATION, false);
    this.entry = entry;
    this.pc = entry.instruction.pc;
    this.follows = entry.predictedNext;
    this.handsTo = entry.fetchedNext;
    this.target = NO_TARGET;
    this.pinned = false;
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
    const { bank, bit } = this;
    bank.vacate(bit);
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
   * Takes over the work of the same row of a disjoint path. Registers come with their tags, since the filter units
   * are taken over too. Memory does not: a store goes on from what this station has out on the bus, and a load has its
   * bytes confirmed.
   */
  adopt(other: LevoStation, datapath: Datapath): void {
    const { bank, bit, memory } = this;
    const from = other.bank;
    this.source1.copyFrom(other.source1);
    this.source2.copyFrom(other.source2);
    this.source3.copyFrom(other.source3);
    this.previous.copyFrom(other.previous);
    this.id = other.id;
    this.missing = other.missing;
    this.executions = other.executions;
    this.stale = other.stale;
    this.executed = other.executed;
    this.hasResult = other.hasResult;
    this.finishesAt = other.finishesAt;
    this.low = other.low;
    this.high = other.high;
    this.address = other.address;
    this.nextPc = other.nextPc;
    this.flags = other.flags;
    this.faulted = other.faulted;
    this.hasForwarded = other.hasForwarded;
    this.asked = other.asked;
    this.sentLow = other.sentLow;
    this.sentHigh = other.sentHigh;
    this.follows = other.follows;
    this.pinned = false;

    bank.vacate(bit);
    bank.live |= bit;
    bank.unfinished |= from.unfinished & bit;
    bank.ready |= from.ready & bit;
    bank.executing |= from.executing & bit;
    bank.requesting |= from.requesting & bit;
    bank.loads |= from.loads & bit;
    this.setEnabled(other.enabled);
    if ((bank.loads & bit) !== 0) {
      memory.load1.guessFrom(other.memory.load1);
      memory.load2.guessFrom(other.memory.load2);
      memory.delivered = other.memory.delivered;
      this.reviewLoad(datapath, false);
    } else if (this.kind === Kind.Store && this.executed) {
      this.aimStore();
    }
  }
}

import { Fetched } from '../core/fetch/fetch-queue.js';
import { Kind, NO_REGISTER, REGISTERS } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import { IssueStation } from '../core/station/issue-station.js';
import { NO_TAG } from '../core/station/snarf-rule.js';
import { BANK_STATIONS, StationBank } from '../core/station/station-bank.js';

const NOTHING_FETCHED = new Fetched(0);

const COMPARATORS = 64;

export function comparatorOf(address: number): number {
  return (address >> 3) & (COMPARATORS - 1);
}

/** An issue station that can also send its operation away to a function unit. */
export class FlowStation extends IssueStation {
  declare readonly bank: FlowBank;
  entry = NOTHING_FETCHED;
  /** Executions that are in a function unit or on its buses. */
  away = 0;
  /** For each source, the tag of whoever took up its request. A snarf of that tag or a later one answers it. */
  answerer1 = NO_TAG;
  answerer2 = NO_TAG;
  answerer3 = NO_TAG;
  /** Its entry in the load-store queue: the bytes of each word that no store holds, and when the cache has them. */
  owed1 = 0;
  owed2 = 0;
  repliesAt = 0;
  /** Loads and stores dispatched up to and including this one. */
  accesses = 0;
  redirected = false;

  /** Puts the operation on an issue bus. The value stays in the datapath, for the unit to bring back. */
  issue(datapath: Datapath): void {
    const { source1, source2, source3 } = this;
    datapath.execute(this.instruction, source1.low, source1.high, source2.low, source2.high, source3.low, source3.high);
    this.nextPc = datapath.nextPc | 0;
    this.flags = datapath.flags;
    this.faulted = datapath.faulted;
    this.stale = false;
    this.executions++;
    this.away++;
    this.bank.away |= this.bit;
    this.bank.ready &= ~this.bit;
  }

  /** Takes a result off a result bus. It is forwarded even if it is out of date (Morano 2007, section 6.2.3). */
  receive(low: number, high: number): void {
    this.low = low;
    this.high = high;
    this.hasResult = true;
    if (--this.away === 0) this.bank.away &= ~this.bit;
    if (this.away === 0 && !this.stale) {
      this.executed = true;
      this.bank.unfinished &= ~this.bit;
    }
    this.review();
  }

  /** A load or store has an address, and its comparators take it. */
  aimComparators(): void {
    const { bank, bit, address } = this;
    const comparators = this.kind === Kind.Load ? bank.loaders : bank.storers;
    comparators[comparatorOf(address)] |= bit;
    comparators[comparatorOf(address + this.instruction.bytes - 1)] |= bit;
  }

  isAnswered(): boolean {
    return (
      this.source1.tag >= this.answerer1 && this.source2.tag >= this.answerer2 && this.source3.tag >= this.answerer3
    );
  }

  /** It has made a request or heard a transfer, which may have been the last that it waited for. */
  reviewAnswers(): void {
    const { bank, bit } = this;
    if ((bank.requesting & bit) === 0 && this.isAnswered()) bank.unanswered &= ~bit;
  }

  /** It has executed on what it holds, expects nothing more, and has told the buses the outcome. */
  isSettled(): boolean {
    if ((this.bank.unsettled() & this.bit) !== 0) return false;
    return this.previous.register === NO_REGISTER || this.hasToldResult();
  }

  hasToldResult(): boolean {
    return this.hasForwarded && this.low === this.sentLow && this.high === this.sentHigh;
  }
}

/** A bank's request lines, and its address comparators: for each register, the stations that name it. */
export class FlowBank extends StationBank<FlowStation> {
  readonly readers = new Int32Array(REGISTERS);
  readonly writers = new Int32Array(REGISTERS);
  /** By `comparatorOf` a word, the loads and the stores that have aimed at it since the bank was last empty. */
  readonly loaders = new Int32Array(COMPARATORS);
  readonly storers = new Int32Array(COMPARATORS);
  /** Has a register request to make, or one that has not been answered. */
  unanswered = 0;
  /** Executes in the station, and needs no function unit. */
  local = 0;
  /** Has an execution in a function unit. */
  away = 0;
  /** Has broadcast its destination, and so can answer a request for it. */
  holding = 0;
  /** Is a load that waits for a port of the data cache. */
  queued = 0;
  /** Is a load that waits for the data cache's reply. */
  awaiting = 0;
  /** Those of them whose reply has come, and needs a bus. */
  replying = 0;
  /** Is a branch or jump whose latest outcome is not the fetched path. */
  astray = 0;

  constructor() {
    super();
    for (let row = 0; row < BANK_STATIONS; row++) this.stations.push(new FlowStation(this, 1 << row));
  }

  youngest(bits: number): FlowStation {
    return this.stations[31 - Math.clz32(bits)];
  }

  unsettled(): number {
    return this.unfinished | this.unanswered | this.loading | this.storing | this.queued | this.awaiting;
  }

  override vacate(bits: number): void {
    const kept = ~bits;
    super.vacate(bits);
    this.unanswered &= kept;
    this.local &= kept;
    this.away &= kept;
    this.holding &= kept;
    this.queued &= kept;
    this.awaiting &= kept;
    this.replying &= kept;
    this.astray &= kept;
  }
}

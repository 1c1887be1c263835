import { Fetched } from '../core/fetch/fetch-queue.js';
import { NO_REGISTER } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import { IssueStation } from '../core/station/issue-station.js';
import type { FlowBank } from './bank.js';
import { SourceBlock } from './source-block.js';

const NOTHING_FETCHED = new Fetched(0);

/** An issue station that can also send its operation away to a function unit. It is never disabled. */
export class FlowStation extends IssueStation {
  declare readonly bank: FlowBank;
  declare source1: SourceBlock;
  declare source2: SourceBlock;
  declare source3: SourceBlock;
  entry = NOTHING_FETCHED;
  destination = NO_REGISTER;
  /** Executions that are in a function unit or on its buses. */
  away = 0;
  /** Its entry in the load-store queue: the bytes of each word that no store holds, and when the cache has them. */
  owed1 = 0;
  owed2 = 0;
  repliesAt = 0;
  /** Loads and stores dispatched up to and including this one. */
  accesses = 0;

  constructor(bank: FlowBank, bit: number) {
    super(bank, bit, new SourceBlock(bank));
    this.source1 = new SourceBlock(bank);
    this.source2 = new SourceBlock(bank);
    this.source3 = new SourceBlock(bank);
    this.source1.first = bit;
    this.source2.second = bit;
    this.source3.third = bit;
  }

  /** Puts the operation on an issue bus. The value stays in the datapath, for the unit to bring back. */
  issue(datapath: Datapath): void {
    const { bank, bit, source1, source2, source3 } = this;
    datapath.execute(this.instruction, source1.low, source1.high, source2.low, source2.high, source3.low, source3.high);
    this.nextPc = datapath.nextPc | 0;
    this.flags = datapath.flags;
    this.faulted = datapath.faulted;
    this.executions++;
    this.away++;
    bank.stale &= ~bit;
    bank.executing |= bit;
  }

  /** Takes a result off a result bus. It is forwarded even if it is out of date (Morano 2007, section 6.2.3). */
  receive(low: number, high: number): void {
    const { bank, bit } = this;
    this.setResult(low, high);
    bank.returned |= bit;
    if (--this.away === 0) bank.executing &= ~bit;
  }
}

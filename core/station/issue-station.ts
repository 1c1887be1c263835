import type { CommitRecord } from '../commit/commit-unit.js';
import type { Instruction } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import { blocks, type Station, stations } from './records.js';
import { banks, StationBank } from './station-bank.js';

function differsFromSent(station: Station, low: number, high: number): boolean {
  return ((low ^ stations.sentLow[station]) | (high ^ stations.sentHigh[station])) !== 0;
}

/**
 * A station executes its instruction again whenever an operand changes (Morano 2007, section 3.2). Its state bits are
 * in its bank; the machine loads it, and grants units and buses.
 *
 * A station always broadcasts its present state, so a value that is overtaken while it waits for a bus is never sent.
 */
export const IssueStation = {
  /** It holds an instruction that has not been squashed. */
  isLive(station: Station): boolean {
    return (banks.live[stations.bank[station]] & stations.bit[station]) !== 0;
  },

  isEnabled(station: Station): boolean {
    return (banks.enabled[stations.bank[station]] & stations.bit[station]) !== 0;
  },

  /** An execution on the present operands has ended. */
  hasExecuted(station: Station): boolean {
    return (StationBank.unexecuted(stations.bank[station]) & stations.bit[station]) === 0;
  },

  /** `low` and `high` follow from the present operands; a load also needs its bytes. */
  hasResult(station: Station): boolean {
    return (
      IssueStation.hasExecuted(station) && (banks.incomplete[stations.bank[station]] & stations.bit[station]) === 0
    );
  },

  hasForwarded(station: Station): boolean {
    return (banks.forwarded[stations.bank[station]] & stations.bit[station]) !== 0;
  },

  /** Takes an instruction, which the front end keeps in `slot`. */
  load(station: Station, slot: number): void {
    stations.slot[station] = slot;
    stations.executions[station] = 0;
    stations.crosses[station] = 0;
  },

  /** Computes on the values held now. The value for the destination stays in the datapath. */
  execute(station: Station, instruction: Instruction, datapath: Datapath): void {
    const source1 = stations.source1[station];
    const source2 = stations.source2[station];
    const source3 = stations.source3[station];
    datapath.execute(
      instruction,
      blocks.low[source1],
      blocks.high[source1],
      blocks.low[source2],
      blocks.high[source2],
      blocks.low[source3],
      blocks.high[source3],
    );
    stations.address[station] = datapath.address;
    stations.nextPc[station] = datapath.nextPc;
    stations.flags[station] = datapath.flags;
    stations.faulted[station] = +(datapath.faulted === true);
    stations.executions[station] += 1;
  },

  setResult(station: Station, low: number, high: number): void {
    stations.low[station] = low;
    stations.high[station] = high;
    StationBank.noteResult(stations.bank[station], stations.bit[station], differsFromSent(station, low, high));
  },

  /** A station that has forwarded and is then disabled passes on the previous value, and every change of it. */
  reviewRelay(station: Station): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const previous = stations.previous[station];
    if (blocks.empty[previous] !== 0) StationBank.awaitPrevious(bank, bit);
    else StationBank.noteRelay(bank, bit, differsFromSent(station, blocks.low[previous], blocks.high[previous]));
  },

  /** The station has won a forwarding bus: `sentLow` and `sentHigh` become its result. */
  forward(station: Station): void {
    stations.sentLow[station] = stations.low[station];
    stations.sentHigh[station] = stations.high[station];
    StationBank.sentResult(stations.bank[station], stations.bit[station]);
  },

  /** The same for one that relays: they become the previous value. */
  relay(station: Station): void {
    const previous = stations.previous[station];
    stations.sentLow[station] = blocks.low[previous];
    stations.sentHigh[station] = blocks.high[previous];
    IssueStation.setResult(station, stations.low[station], stations.high[station]);
    StationBank.sentRelay(stations.bank[station], stations.bit[station]);
  },

  /** Hands what this station computed, and from what, to the commit unit. */
  fillRecord(station: Station, instruction: Instruction, record: CommitRecord): void {
    const source1 = stations.source1[station];
    const source2 = stations.source2[station];
    const source3 = stations.source3[station];
    record.instruction = instruction;
    record.low1 = blocks.low[source1];
    record.high1 = blocks.high[source1];
    record.low2 = blocks.low[source2];
    record.high2 = blocks.high[source2];
    record.low3 = blocks.low[source3];
    record.high3 = blocks.high[source3];
    record.low = stations.low[station];
    record.high = stations.high[station];
    record.address = stations.address[station];
    record.nextPc = stations.nextPc[station];
    record.flags = stations.flags[station];
    record.faulted = stations.faulted[station] !== 0;
  },
};

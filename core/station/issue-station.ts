import { ifAny, mergeBits } from '../bits.js';
import type { CommitRecord } from '../commit/commit-unit.js';
import type { Instruction } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import { banks, blocks, type Station, stations } from './records.js';
import { StationBank } from './station-bank.js';

/**
 * A station executes its instruction again whenever an operand changes (Morano 2007, section 3.2). Its state bits are
 * in its bank; the machine loads it, and grants units and buses.
 *
 * A station always broadcasts its present state, so a value that is overtaken while it waits for a bus is never sent.
 */
export const IssueStation = {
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
    const bank = stations.bank[station];
    const differs = ifAny((low ^ stations.sentLow[station]) | (high ^ stations.sentHigh[station]));
    stations.low[station] = low;
    stations.high[station] = high;
    banks.differing[bank] = mergeBits(banks.differing[bank], differs, stations.bit[station]);
  },

  /** A station that has forwarded and is then disabled passes on the previous value, and every change of it. */
  reviewRelay(station: Station): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const previous = stations.previous[station];
    const filled = blocks.empty[previous] - 1;
    const differs =
      (blocks.low[previous] ^ stations.sentLow[station]) | (blocks.high[previous] ^ stations.sentHigh[station]);
    banks.relayWaiting[bank] = mergeBits(banks.relayWaiting[bank], ~filled, bit);
    banks.relaying[bank] = mergeBits(banks.relaying[bank], filled & (ifAny(differs) | banks.owing[bank]), bit);
  },

  /** The station has won a forwarding bus: `sentLow` and `sentHigh` become what it puts there. */
  forward(station: Station): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    if ((banks.relaying[bank] & bit) === 0) {
      stations.sentLow[station] = stations.low[station];
      stations.sentHigh[station] = stations.high[station];
      banks.differing[bank] &= ~bit;
    } else {
      IssueStation.relay(station);
    }
    banks.forwarded[bank] |= bit;
    banks.owing[bank] &= ~bit;
  },

  relay(station: Station): void {
    const previous = stations.previous[station];
    stations.sentLow[station] = blocks.low[previous];
    stations.sentHigh[station] = blocks.high[previous];
    IssueStation.setResult(station, stations.low[station], stations.high[station]);
    banks.relaying[stations.bank[station]] &= ~stations.bit[station];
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

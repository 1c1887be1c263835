import { NONE } from '../../core/arena/arena.js';
import { Kind, NO_REGISTER } from '../../core/isa/instruction.js';
import { IssueStation } from '../../core/station/issue-station.js';
import { STATION_WORDS } from '../../core/station/records.js';
import { StationBank } from '../../core/station/station-bank.js';
import { StoreStation } from '../../core/station/store-station.js';
import { NO_TARGET } from '../../filters/unit.js';
import { entries, type Stream } from '../fetch/stream.js';
import { LevoBank } from './bank.js';
import { Chains, emptyBlock, headOf } from './chains.js';
import { type Bank, type Block, banks, blocks, OUTPUT, type Station, stations } from './records.js';
import type { Segment } from './segment.js';

const ACCESSES = (1 << Kind.Load) | (1 << Kind.Store);

/** The station takes no part in register or memory traffic. */
function unwire(station: Station, none: Block): void {
  stations.kind[station] = Kind.Serial;
  stations.source1[station] = none;
  stations.source2[station] = none;
  stations.source3[station] = none;
  stations.previous[station] = none;
}

/** The block that a station being wired shares with the readers before it. */
function tailOf(bank: Bank, register: number): Block {
  const head = headOf(bank, register);
  return (head + blocks.tail[head]) | 0;
}

function wireThird(bank: Bank, station: Station, register: number): void {
  const third = tailOf(bank, register);
  stations.source3[station] = third;
  blocks.third[third] |= stations.bit[station];
  banks.lacking3[bank] |= stations.bit[station];
}

/** Loads the stations of a segment broadside, and joins them to the chains of their registers. */
export class Loader {
  /** A bit for each kind that takes more than a cycle. */
  private readonly slowKinds: number;

  constructor(
    private readonly stream: Stream,
    latencies: Int32Array,
  ) {
    this.slowKinds = latencies.reduce((kinds, latency, kind) => (latency > 1 ? kinds | (1 << kind) : kinds), 0);
  }

  /** Loads `count` instructions of the stream, all enabled. */
  load(segment: Segment, firstSerial: number, count: number): void {
    segment.firstSerial = firstSerial;
    segment.count = count;
    segment.retired = 0;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      const firstRow = banks.firstRow[bank];
      const rows = Math.max(0, Math.min(count - firstRow, banks.rows[bank]));
      this.clear(bank);
      this.hand(bank, firstSerial + firstRow, rows);
      this.wire(bank, rows, segment.forkRow + 1 - firstRow);
    }
  }

  private clear(bank: Bank): void {
    for (let bits = banks.stores[bank]; bits !== 0; bits &= bits - 1)
      StoreStation.clear(StationBank.oldest(bank, bits));
    Chains.clear(bank);
    LevoBank.vacate(bank, -1);
    banks.stale[bank] = 0;
    banks.forwarded[bank] = 0;
    banks.lacking3[bank] = 0;
  }

  /** Gives each station its place in the stream, and the way that fetch went on from there. */
  private hand(bank: Bank, firstSerial: number, rows: number): void {
    const { stream } = this;
    let predicated = 0;
    for (let row = 0, station = StationBank.at(bank, 0); row < rows; row++, station = (station + STATION_WORDS) | 0) {
      const serial = (firstSerial + row) | 0;
      const entry = stream.at(serial);
      IssueStation.load(station, stream.slotOf(serial));
      stations.entry[station] = entry;
      stations.pc[station] = entries.pc[entry];
      stations.follows[station] = entries.predictedNext[entry];
      stations.handsTo[station] = entries.fetchedNext[entry];
      stations.target[station] = NO_TARGET;
      predicated |= entries.predicated[entry] << row;
    }
    banks.predicated[bank] = predicated;
  }

  /** The first `idle` stations only hold their place in the chain of predicates. */
  private wire(bank: Bank, rows: number, idle: number): void {
    const { slowKinds } = this;
    const { instructions } = this.stream;
    const none = headOf(bank, NO_REGISTER);
    let acting = 0;
    let writers = 0;
    let accesses = 0;
    let lengthy = 0;
    for (let row = 0, station = StationBank.at(bank, 0); row < rows; row++, station = (station + STATION_WORDS) | 0) {
      const { kind, source1, source2, source3, destination } = instructions[stations.slot[station]];
      // A serial instruction acts on the architected state at the head, and has no business on the buses.
      if (row < idle || kind === Kind.Serial) {
        unwire(station, none);
        continue;
      }
      const bit = 1 << row;
      const first = tailOf(bank, source1);
      const second = tailOf(bank, source2);
      const head = headOf(bank, destination);
      const previous = (head + blocks.tail[head]) | 0;
      stations.kind[station] = kind;
      stations.source1[station] = first;
      stations.source2[station] = second;
      stations.previous[station] = previous;
      blocks.first[first] |= bit;
      blocks.second[second] |= bit;
      if (source3 === NO_REGISTER) stations.source3[station] = none;
      else wireThird(bank, station, source3);
      acting |= bit;
      accesses |= ((ACCESSES >> kind) & 1) << row;
      lengthy |= ((slowKinds >> kind) & 1) << row;
      if (destination === NO_REGISTER) continue;
      const output = (station + OUTPUT) | 0;
      emptyBlock(output, destination);
      blocks.overwriter[previous] = bit;
      blocks.younger[previous] = output;
      blocks.tail[head] = output - head;
      writers |= bit;
    }
    banks.accesses[bank] = accesses;
    banks.lengthy[bank] = lengthy;
    banks.lacking1[bank] = acting & ~blocks.first[none];
    banks.lacking2[bank] = acting & ~blocks.second[none];
    banks.requesting[bank] = acting & StationBank.lacking(bank);
    StationBank.occupy(bank, rows === 0 ? 0 : ~(-2 << (rows - 1)), acting, writers);
  }
}

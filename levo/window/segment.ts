import { SnoopIndex } from '../../core/station/snoop-index.js';
import { BANK_STATIONS } from '../../core/station/station-bank.js';
import type { FilterUnit } from '../../filters/filter-unit.js';
import { type Stream, serialAfter } from '../fetch/stream.js';
import type { Observer } from '../observer.js';
import { LevoBank, LevoStation } from './station.js';

export const MAINLINE = 0;

/** What a segment has for the buses in this cycle. */
export enum Work {
  RegisterRequests = 1,
  MemoryRequests = 2,
  Resends = 4,
  Registers = 8,
  Memory = 16,
  Predicates = 32,
}

/**
 * The stations of one path between two filter units. A filter unit speaks for everything above it under a single
 * tag, so time tags never leave a segment: a station's is its row here, and a column shift changes none of them.
 */
export class Segment {
  readonly stations: LevoStation[] = [];
  readonly banks: LevoBank[] = [];
  readonly index: SnoopIndex;
  top: FilterUnit;
  /** The segment that `bottom` speaks to, if it is on the same path. */
  next: Segment | null = null;
  /** Stations that hold an instruction, from the top. */
  count = 0;
  /** Those among them that have left, while the column commits. */
  retired = 0;
  firstSerial = 0;
  work = 0;
  /** For each sharing group, the cycle from which its unpipelined unit is free. */
  readonly dividerFreeAt: Float64Array;

  /** The segments of disjoint paths that use this one's processing elements and buses. */
  readonly disjoint: Segment[] = [];
  /** The mainline segment whose place this one shares: itself, on the mainline. */
  home: Segment = this;
  /**
   * On a disjoint path, the row of its branch if that is in this segment, and otherwise -1. The path hears the
   * mainline's transfers from above this row, and shares the mainline's top filter unit.
   */
  forkRow = -1;

  constructor(
    readonly path: number,
    /** Its number among the mainline's segments, and that of its first station among all stations. */
    readonly place: number,
    readonly firstStation: number,
    readonly groups: number,
    groupStations: number,
    public bottom: FilterUnit,
    readonly observer: Observer | null,
  ) {
    this.top = bottom;
    this.index = new SnoopIndex(observer);
    this.dividerFreeAt = new Float64Array(groups);
    const groupsPerBank = Math.floor(BANK_STATIONS / groupStations);
    for (let group = 0; group < groups; group++) {
      if (group % groupsPerBank === 0) this.banks.push(new LevoBank());
      const bank = this.banks[this.banks.length - 1];
      const groupBits = ((-1 >>> (BANK_STATIONS - groupStations)) << bank.stations.length) | 0;
      for (let member = 0; member < groupStations; member++) {
        const station = new LevoStation(bank, 1 << bank.stations.length, this, this.stations.length, group, groupBits);
        bank.stations.push(station);
        this.stations.push(station);
      }
    }
  }

  /** Loads `count` instructions of the stream into the stations, all enabled. */
  load(stream: Stream, firstSerial: number, count: number): void {
    const { index, stations, forkRow } = this;
    for (const bank of this.banks) bank.vacate(-1);
    index.clear();
    this.firstSerial = firstSerial;
    this.count = count;
    this.retired = 0;
    for (let row = 0; row < count; row++) {
      const station = stations[row];
      station.load(stream.at(firstSerial + row), row > forkRow);
      index.add(station.source1);
      index.add(station.source2);
      index.add(station.source3);
      index.add(station.previous);
    }
  }

  /** Whether this segment of a disjoint path takes a mainline transfer: only those from before its branch are for it. */
  hears(tag: number): boolean {
    return tag < this.forkRow;
  }

  endSerial(): number {
    return serialAfter(this.firstSerial, this.count);
  }

  /** No station has anything left to do, and nothing is queued for them. */
  hasConverged(): boolean {
    for (const bank of this.banks) {
      if ((bank.busy() | (bank.astray & bank.enabled)) !== 0) return false;
    }
    return !this.top.hasForwards();
  }

  /** The stations above this one have nothing left to do. */
  isQuietAbove(station: LevoStation): boolean {
    for (const bank of this.banks) {
      const busy = bank.busy() | (bank.astray & bank.enabled);
      if (bank === station.bank) return (busy & (station.bit - 1)) === 0;
      if (busy !== 0) return false;
    }
    return true;
  }
}

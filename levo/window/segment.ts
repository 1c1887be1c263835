import { BANK_STATIONS } from '../../core/station/station-bank.js';
import type { FilterUnit } from '../../filters/filter-unit.js';
import { type Stream, serialAfter } from '../fetch/stream.js';
import type { Observer } from '../observer.js';
import { LevoBank } from './bank.js';
import { LevoStation } from './station.js';

export const MAINLINE = 0;

/** Where a segment is, and how its stations are grouped. */
export interface SegmentShape {
  readonly path: number;
  /** Its number among the mainline's segments, and that of its first station among all stations. */
  readonly place: number;
  readonly firstStation: number;
  readonly groups: number;
  readonly groupStations: number;
  /** Groups hear different transfers, so no two may share a bank. */
  readonly separateGroups: boolean;
}

/**
 * The stations of one path between two filter units. A filter unit speaks for everything above it under a single
 * tag, so time tags never leave a segment: a station's is its row here, and a column shift changes none of them.
 */
export class Segment {
  readonly stations: LevoStation[] = [];
  readonly banks: LevoBank[] = [];
  readonly firstBank: LevoBank;
  top: FilterUnit;
  /** The segment that `bottom` speaks to, if it is on the same path. */
  next: Segment | null = null;
  /** Stations that hold an instruction, from the top. */
  count = 0;
  /** Those among them that have left, while the column commits. */
  retired = 0;
  firstSerial = 0;
  /** The `wordBit`s of every word that a store here has sent. */
  storedWords = 0;
  /** For each sharing group, the cycle from which its unpipelined unit is free. */
  readonly dividerFreeAt: Float64Array;

  /** The mainline segment whose processing elements and buses this one uses: itself, on the mainline. */
  home: Segment = this;
  /** The next segment that shares that home, in order of priority. The mainline's comes first. */
  nextPath: Segment | null = null;
  /**
   * On a disjoint path, the row of its branch if that is in this segment, and otherwise -1. The path hears the
   * mainline's transfers from above this row, and shares the mainline's top filter unit.
   */
  forkRow = -1;

  readonly path: number;
  readonly place: number;
  readonly firstStation: number;
  readonly groups: number;

  constructor(
    { path, place, firstStation, groups, groupStations, separateGroups }: SegmentShape,
    public bottom: FilterUnit,
    readonly observer: Observer | null,
  ) {
    const { banks, stations } = this;
    this.path = path;
    this.place = place;
    this.firstStation = firstStation;
    this.groups = groups;
    this.top = bottom;
    this.dividerFreeAt = new Float64Array(groups);
    const groupsPerBank = separateGroups ? 1 : Math.floor(BANK_STATIONS / groupStations);
    for (let group = 0; group < groups; group++) {
      if (group % groupsPerBank === 0) banks.push(new LevoBank(stations.length, observer));
      const bank = banks[banks.length - 1];
      const groupBits = ((-1 >>> (BANK_STATIONS - groupStations)) << bank.stations.length) | 0;
      for (let member = 0; member < groupStations; member++) {
        const station = new LevoStation(bank, 1 << bank.stations.length, this, stations.length, group, groupBits);
        bank.stations.push(station);
        stations.push(station);
      }
    }
    for (let at = 1; at < banks.length; at++) banks[at - 1].next = banks[at];
    this.firstBank = banks[0];
  }

  /** Loads `count` instructions of the stream into the stations, all enabled. */
  load(stream: Stream, firstSerial: number, count: number): void {
    this.firstSerial = firstSerial;
    this.count = count;
    this.retired = 0;
    this.storedWords = 0;
    for (let bank: LevoBank | null = this.firstBank; bank !== null; bank = bank.next) {
      const rows = Math.max(0, Math.min(count - bank.firstRow, bank.stations.length));
      bank.load(stream, firstSerial + bank.firstRow, rows, this.forkRow + 1 - bank.firstRow);
    }
  }

  /** Whether this segment of a disjoint path takes a mainline transfer: only those from before its branch are for it. */
  hears(tag: number): boolean {
    return tag < this.forkRow;
  }

  /** The segment after `listener` that hears a transfer on this one's buses. Nobody listens to a disjoint path. */
  nextListener(listener: Segment, tag: number): Segment | null {
    let path = listener.nextPath;
    if (path === null || this.path !== MAINLINE) return null;
    while (path !== null && !path.hears(tag)) path = path.nextPath;
    return path;
  }

  endSerial(): number {
    return serialAfter(this.firstSerial, this.count);
  }

  /** No station has anything left to do, and nothing is queued for them. */
  hasConverged(): boolean {
    for (let bank: LevoBank | null = this.firstBank; bank !== null; bank = bank.next) {
      if (bank.busy() !== 0) return false;
    }
    return !this.top.hasForwards();
  }

  /** The stations above this one have nothing left to do. */
  isQuietAbove(station: LevoStation): boolean {
    for (let bank = this.firstBank; bank !== station.bank; bank = bank.next ?? station.bank) {
      if (bank.busy() !== 0) return false;
    }
    return (station.bank.busy() & (station.bit - 1)) === 0;
  }

  /** Joins the end of the line of those that share a mainline segment. */
  share(home: Segment): void {
    let last = home;
    while (last.nextPath !== null) last = last.nextPath;
    last.nextPath = this;
    this.home = home;
  }

  /** Whether it is on the mainline, or on a disjoint path that is in use. */
  isShared(): boolean {
    let segment: Segment | null = this.home;
    while (segment !== null && segment !== this) segment = segment.nextPath;
    return segment !== null;
  }

  stopSharing(): void {
    let before = this.home;
    while (before.nextPath !== this && before.nextPath !== null) before = before.nextPath;
    before.nextPath = this.nextPath;
    this.nextPath = null;
  }
}

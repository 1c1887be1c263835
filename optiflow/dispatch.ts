import type { Fetched } from '../core/fetch/fetch-queue.js';
import { Kind } from '../core/isa/instruction.js';
import { STATION_WORDS } from '../core/station/records.js';
import type { Backwarding } from './backwarding.js';
import { FlowBank } from './bank.js';
import { accessesOf, NEVER } from './load-store-queue.js';
import type { OptiflowConfig } from './parameters.js';
import type { Parts } from './parts.js';
import { type Bank, banks, type Station, stations } from './records.js';

/** A bit for each of loads, stores, branches and jumps, which always execute in the station. */
const STATION_KINDS = -1 << Kind.Load;

/** The most register sources of an integer operation that a station executes by itself. */
const STATION_SOURCES: Record<OptiflowConfig['optiflow.stationAlu'], number> = { none: -1, simple: 1, all: 2 };

/** Loads decoded instructions into the next stations, in order. It looks at no dependence. */
export class Dispatch {
  private nextId = 0;
  private readonly width: number;
  private readonly stationSources: number;
  private readonly preloads: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly backwarding: Backwarding,
  ) {
    const { config } = parts;
    this.width = config['optiflow.dispatchWidth'];
    this.stationSources = STATION_SOURCES[config['optiflow.stationAlu']];
    this.preloads = config['optiflow.operandsAtDispatch'];
  }

  /** Returns how many it loaded. */
  step(): number {
    const { queue, window, core } = this.parts;
    const most = Math.min(this.width, window.room(), queue.fetched - queue.dispatched);
    let loaded = 0;
    while (loaded < most) {
      const room = Math.min(most - loaded, window.roomInBank());
      const count = this.loadBank(room);
      loaded += count;
      if (count < room) break;
    }
    core.dispatched += loaded;
    return loaded;
  }

  /** Loads up to `room` stations, all in the bank at the tail, and returns how many. */
  private loadBank(room: number): number {
    const { queue, window, accesses, clock, observer } = this.parts;
    const { last, tail } = window;
    let count = 0;
    for (let station = window.vacant(); count < room; count++, station = (station + STATION_WORDS) | 0) {
      const entry = queue.at(queue.dispatched + count);
      if (entry.arrivesAt > clock.now || !accesses.admits(entry.instruction.kind)) break;
      stations.tag[station] = tail + count;
      this.load(last, station, entry);
    }
    if (count === 0) return 0;
    queue.dispatched += count;
    window.extend(count);
    if (observer !== null || this.preloads === true) this.announce(tail, count);
    return count;
  }

  private announce(first: number, count: number): void {
    const { window, observer } = this.parts;
    for (let tag = first; tag < first + count; tag++) {
      observer?.dispatched(window.at(tag));
      if (this.preloads) this.backwarding.preload(window.at(tag));
    }
  }

  /** The first cycle in which the next instruction can be loaded, if nothing is fetched or retired until then. */
  wakesAt(): number {
    const { queue, window, accesses } = this.parts;
    if (queue.dispatched === queue.fetched || window.room() === 0) return NEVER;
    const entry = queue.at(queue.dispatched);
    return accesses.admits(entry.instruction.kind) ? entry.arrivesAt : NEVER;
  }

  private load(bank: Bank, station: Station, { instruction, slot, followedNext }: Fetched): void {
    const { instructions, accesses } = this.parts;
    const { kind, source1, source2 } = instruction;
    instructions[slot] = instruction;
    FlowBank.load(bank, station, slot, instruction);
    accesses.dispatched += accessesOf(kind);
    stations.id[station] = this.nextId;
    this.nextId = (this.nextId + 1) | 0;
    stations.follows[station] = followedNext;
    stations.accesses[station] = accesses.dispatched;
    // The sign of a register number tells whether there is one.
    const simple = (2 + (source1 >> 31) + (source2 >> 31) - this.stationSources - 1) >> 31;
    const localKinds = STATION_KINDS | (simple & (1 << Kind.Alu));
    banks.local[bank] |= stations.bit[station] & -((localKinds >> kind) & 1);
  }
}

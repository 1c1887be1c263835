import type { Fetched } from '../core/fetch/fetch-queue.js';
import { Kind } from '../core/isa/instruction.js';
import type { Backwarding } from './backwarding.js';
import { accessesOf, NEVER } from './load-store-queue.js';
import type { OptiflowConfig } from './parameters.js';
import type { Parts } from './parts.js';

/** A bit for each of loads, stores, branches and jumps, which always execute in the station. */
const STATION_KINDS = -1 << Kind.Load;

/** The most register sources of an integer operation that a station executes by itself. */
const STATION_SOURCES: Record<OptiflowConfig['optiflow.stationAlu'], number> = { none: -1, simple: 1, all: 2 };

/** Loads decoded instructions into the next stations, in order. It looks at no dependence. */
export class Dispatch {
  private nextId = 0;
  private readonly width: number;
  /** By the number of register sources, a bit for each kind that executes in the station. */
  private readonly localKinds: Int32Array;
  private readonly preloads: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly backwarding: Backwarding,
  ) {
    const { config } = parts;
    this.width = config['optiflow.dispatchWidth'];
    const most = STATION_SOURCES[config['optiflow.stationAlu']];
    this.localKinds = Int32Array.from([0, 1, 2], (sources) => STATION_KINDS | (sources <= most ? 1 << Kind.Alu : 0));
    this.preloads = config['optiflow.operandsAtDispatch'];
  }

  /** Returns whether it loaded any. */
  step(): boolean {
    const { queue, window, accesses, clock, core } = this.parts;
    const most = Math.min(this.width, window.room(), queue.fetched - queue.dispatched);
    let loaded = 0;
    for (; loaded < most; loaded++) {
      const entry = queue.at(queue.dispatched);
      if (entry.arrivesAt > clock.now || !accesses.admits(entry.instruction.kind)) break;
      queue.dispatched++;
      this.load(entry);
    }
    core.dispatched += loaded;
    return loaded !== 0;
  }

  /** The first cycle in which the next instruction can be loaded, if nothing is fetched or retired until then. */
  wakesAt(): number {
    const { queue, window, accesses } = this.parts;
    if (queue.dispatched === queue.fetched || window.room() === 0) return NEVER;
    const entry = queue.at(queue.dispatched);
    return accesses.admits(entry.instruction.kind) ? entry.arrivesAt : NEVER;
  }

  private load(entry: Fetched): void {
    const { window, accesses, observer } = this.parts;
    const { instruction } = entry;
    const { kind, source1, source2 } = instruction;
    const station = window.append(instruction);
    const { bank, bit } = station;
    accesses.dispatched += accessesOf(kind);
    station.id = this.nextId;
    this.nextId = (this.nextId + 1) | 0;
    station.entry = entry;
    station.accesses = accesses.dispatched;
    // The sign of a register number tells whether there is one.
    const localKinds = this.localKinds[2 + (source1 >> 31) + (source2 >> 31)];
    bank.local |= bit & -((localKinds >> kind) & 1);
    if (observer !== null) observer.dispatched(station);
    if (this.preloads) this.backwarding.preload(station);
  }
}

import type { Fetched } from '../core/fetch/fetch-queue.js';
import { type Instruction, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { NO_TAG } from '../core/station/snarf-rule.js';
import type { Backwarding } from './backwarding.js';
import { NEVER } from './load-store-queue.js';
import type { OptiflowConfig } from './parameters.js';
import type { Parts } from './parts.js';
import { accessesMemory } from './window.js';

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

  /** Returns whether it loaded any. */
  step(): boolean {
    const { queue, clock } = this.parts;
    let loaded = 0;
    for (; loaded < this.width && this.wakesAt() <= clock.now; loaded++) this.load(queue.at(queue.dispatched++));
    return loaded !== 0;
  }

  /** The first cycle in which the next instruction can be loaded, if nothing is fetched or retired until then. */
  wakesAt(): number {
    const { queue, window, accesses } = this.parts;
    if (queue.dispatched === queue.fetched || window.isFull()) return NEVER;
    const entry = queue.at(queue.dispatched);
    return accesses.isFull() && accessesMemory(entry.instruction.kind) ? NEVER : entry.arrivesAt;
  }

  private load(entry: Fetched): void {
    const { window, accesses, core, observer } = this.parts;
    const { instruction } = entry;
    const station = window.append(instruction);
    if (accessesMemory(instruction.kind)) accesses.dispatched++;
    station.id = this.nextId;
    this.nextId = (this.nextId + 1) | 0;
    station.entry = entry;
    if (this.executesInStation(instruction)) station.bank.local |= station.bit;
    station.away = 0;
    station.answerer1 = NO_TAG;
    station.answerer2 = NO_TAG;
    station.answerer3 = NO_TAG;
    station.accesses = accesses.dispatched;
    station.redirected = false;
    core.dispatched++;
    if (observer !== null) observer.dispatched(station);
    if (this.preloads) this.backwarding.preload(station);
  }

  private executesInStation({ kind, source1, source2 }: Instruction): boolean {
    if (kind !== Kind.Alu) return kind >= Kind.Load;
    return (source1 === NO_REGISTER ? 0 : 1) + (source2 === NO_REGISTER ? 0 : 1) <= this.stationSources;
  }
}

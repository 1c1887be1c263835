import { allocate, initialise, words } from '../core/arena/arena.js';
import { Ring, rings } from '../core/arena/ring.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { transfers } from '../fabric/transfer.js';
import { MemoryFilter } from './memory-filter.js';
import { PredicateFilter } from './predicate-filter.js';
import { RegisterFilter } from './register-filter.js';
import type { FilterSettings } from './settings.js';
import { StoreTable } from './store-table.js';
import {
  CONTENTS,
  L0_LINES,
  MEMORY_FORWARDS,
  MEMORY_REQUESTS,
  NO_TARGET,
  REGISTER_FORWARDS,
  REGISTER_REQUESTS,
  UNIT_RINGS,
  type Unit,
  units,
} from './unit.js';

export function hasForwards(unit: Unit): boolean {
  const queued = rings.length[unit + REGISTER_FORWARDS] | rings.length[unit + MEMORY_FORWARDS];
  return (queued | units.owed[unit] | units.predicateDue[unit]) !== 0;
}

export function hasRequests(unit: Unit): boolean {
  return (rings.length[unit + REGISTER_REQUESTS] | rings.length[unit + MEMORY_REQUESTS]) !== 0;
}

/** The filter units of one machine: what each of the three does, and how they start and stop together. */
export class FilterUnits {
  readonly registers: RegisterFilter;
  readonly memory: MemoryFilter;
  readonly predicates: PredicateFilter;
  private readonly size: number;

  constructor(readonly settings: FilterSettings) {
    this.registers = new RegisterFilter(settings);
    this.memory = new MemoryFilter(settings);
    this.predicates = new PredicateFilter(settings);
    this.size = L0_LINES + this.memory.cache.size;
  }

  create(): Unit {
    const unit = allocate(this.size);
    initialise(units, unit);
    for (const ring of UNIT_RINGS) Ring.create(unit + ring);
    this.begin(unit);
    return unit;
  }

  /** Becomes the head of an empty window, after a system call or at the start. */
  restart(unit: Unit, registers: Int32Array): void {
    this.begin(unit);
    this.registers.fill(unit, registers);
    this.memory.cache.clear(unit);
    this.predicates.preset(unit, true, FILTER_TAG, NO_TARGET, FILTER_TAG);
  }

  /** Starts as a copy of another unit, over a side link. Predicates are preset with the segment above. */
  copy(unit: Unit, other: Unit): void {
    this.begin(unit);
    words.all.copyWithin(unit + CONTENTS, other + CONTENTS, other + this.size);
  }

  /** Starts empty, to be filled over the buses. */
  clear(unit: Unit): void {
    this.begin(unit);
    this.registers.fill(unit, null);
    this.memory.cache.clear(unit);
  }

  /** A column was loaded below, with the present predicates. */
  connect(unit: Unit): void {
    units.connected[unit] = 1;
    this.predicates.send(unit);
  }

  /** The column below was squashed, and with it everything to or from it. */
  disconnect(unit: Unit): void {
    const forwards = unit + REGISTER_FORWARDS;
    while (rings.length[forwards] !== 0) this.registers.pop(unit, transfers.address[Ring.front(forwards)]);
    Ring.clear(unit + REGISTER_REQUESTS);
    Ring.clear(unit + MEMORY_FORWARDS);
    Ring.clear(unit + MEMORY_REQUESTS);
    units.owed[unit] = 0;
    units.predicateDue[unit] = 0;
    units.connected[unit] = 0;
  }

  /** Whether the unit has heard more than it can queue, which only one on a disjoint path can. */
  hasOverflowed(unit: Unit): boolean {
    const queued = Math.max(rings.length[unit + REGISTER_FORWARDS], rings.length[unit + MEMORY_FORWARDS]);
    return queued > this.settings.queueEntries;
  }

  private begin(unit: Unit): void {
    Ring.clear(unit + REGISTER_FORWARDS);
    this.disconnect(unit);
    this.registers.clearMarks(unit);
    StoreTable.clear(unit);
  }
}

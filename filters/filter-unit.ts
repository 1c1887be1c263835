import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { MemoryFilter } from './memory-filter.js';
import { NO_TARGET, PredicateFilter } from './predicate-filter.js';
import { RegisterFilter } from './register-filter.js';
import type { FilterSettings } from './settings.js';

/** The three filter units that stand together between two bus segments. The one at the head is the architected state. */
export class FilterUnit {
  readonly registers: RegisterFilter;
  readonly memory: MemoryFilter;
  readonly predicates: PredicateFilter;

  constructor(settings: FilterSettings) {
    this.registers = new RegisterFilter(settings);
    this.memory = new MemoryFilter(settings);
    this.predicates = new PredicateFilter(settings.filtering);
  }

  /** Becomes the head of an empty window, after a system call or at the start. */
  restart(registers: Int32Array): void {
    this.registers.reset(registers);
    this.memory.reset(null);
    this.predicates.preset(true, FILTER_TAG, NO_TARGET, FILTER_TAG);
    this.predicates.disconnect();
  }

  /** Starts as a copy of another unit, over a side link. Predicates are preset with the segment above. */
  copyFrom(other: FilterUnit): void {
    this.registers.copyFrom(other.registers);
    this.memory.reset(other.memory);
    this.predicates.disconnect();
  }

  /** Starts empty, to be filled over the buses. */
  clear(): void {
    this.registers.reset(null);
    this.memory.reset(null);
    this.predicates.disconnect();
  }

  /** A column was loaded below. */
  connect(): void {
    this.registers.connected = true;
    this.memory.connected = true;
    this.predicates.connect();
  }

  /** The column below was squashed, and with it everything to or from it. */
  disconnect(): void {
    this.registers.disconnect();
    this.memory.disconnect();
    this.predicates.disconnect();
  }

  hasForwards(): boolean {
    const { registers } = this;
    return (registers.forwards.length | registers.owed | this.memory.forwards.length) !== 0 || this.predicates.due;
  }

  hasRequests(): boolean {
    return (this.registers.requests.length | this.memory.requests.length) !== 0;
  }
}

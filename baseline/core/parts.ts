import type { Clock } from '../../core/clock.js';
import { coreCounters } from '../../core/common-counters.js';
import type { Counts } from '../../core/counters.js';
import { FetchQueue } from '../../core/fetch/fetch-queue.js';
import { frontEndCapacity } from '../../core/fetch/fetch-unit.js';
import type { MachineContext } from '../../core/machine.js';
import { MemoryHierarchy } from '../../core/memory/hierarchy.js';
import { BranchUnit } from '../../core/predict/branch-unit.js';
import { superscalarCounters } from '../counters.js';
import type { SuperscalarConfig } from '../parameters.js';
import { LoadQueue } from './load-queue.js';
import { Observer } from './observer.js';
import { Operation } from './operation.js';
import { Renamer } from './renamer.js';
import { Scheduler } from './scheduler.js';
import { StoreQueue } from './store-queue.js';

/** The scheduler reads the ring a word of 32 slots at a time, and must not meet a word twice. */
const RING_SLACK = 32;

/** The structures that the stages share. */
export class Parts {
  readonly clock: Clock;
  readonly memory: MemoryHierarchy;
  /** From `head` to `dispatched`, it is the reorder buffer. */
  readonly queue: FetchQueue<Operation>;
  readonly branches: BranchUnit;
  readonly renamer: Renamer;
  readonly scheduler: Scheduler;
  readonly loads: LoadQueue;
  readonly stores: StoreQueue;
  readonly core: Counts<typeof coreCounters>;
  readonly counts: Counts<typeof superscalarCounters>;
  readonly observer: Observer | null;

  constructor(
    readonly config: SuperscalarConfig,
    readonly context: MachineContext,
  ) {
    const { counters, clock, probe } = context;
    const window = config['superscalar.window'];
    this.clock = clock;
    this.core = counters.of(coreCounters);
    this.counts = counters.of(superscalarCounters);
    this.memory = new MemoryHierarchy(config, counters);
    const inFlight = window + frontEndCapacity(config, this.memory);
    this.queue = new FetchQueue(inFlight + RING_SLACK, (slot) => new Operation(slot));
    this.branches = new BranchUnit(config, counters, this.queue.entries.length, context.predictor);
    this.renamer = new Renamer(config['superscalar.registers']);
    this.scheduler = new Scheduler(this.queue, clock, config['superscalar.width']);
    this.loads = new LoadQueue(config, this.queue.at(0));
    this.stores = new StoreQueue(config, this.memory, this.scheduler, this.queue.at(0));
    this.observer = probe && new Observer(probe, clock, window);
  }
}

import { type Clock, Spent } from '../../core/clock.js';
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
import { Reports } from './reports.js';
import { Scheduler } from './scheduler.js';
import { StoreQueue } from './store-queue.js';

/** The scheduler reads the ring a word of 32 slots at a time, and must not meet a word twice. */
export const RING_SLACK = 32;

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
  readonly reports: Reports;
  readonly core: Counts<typeof coreCounters>;
  readonly counts: Counts<typeof superscalarCounters>;
  readonly observer: Observer | null;
  /** What an empty window is blamed on. */
  refilling = Spent.Fetch;
  /** Dispatch waits until this cycle for the window to be rid of squashed instructions. */
  squashingUntil = 0;

  /** `extraSlots` lengthen the ring, for entries that take no place in the window. */
  constructor(
    readonly config: SuperscalarConfig,
    readonly context: MachineContext,
    extraSlots = 0,
  ) {
    const { counters, clock, probe } = context;
    const window = config['superscalar.window'];
    this.clock = clock;
    this.core = counters.of(coreCounters);
    this.counts = counters.of(superscalarCounters);
    this.memory = new MemoryHierarchy(config, counters, context.caches);
    const inFlight = window + Math.max(RING_SLACK, frontEndCapacity(config, this.memory));
    this.queue = new FetchQueue(inFlight + extraSlots, (slot) => new Operation(slot));
    this.branches = new BranchUnit(config, counters, this.queue.entries.length, context.predictor);
    this.renamer = new Renamer(config['superscalar.registers']);
    this.scheduler = new Scheduler(this.queue, clock, config['superscalar.width']);
    this.loads = new LoadQueue(config, this.queue.at(0));
    this.stores = new StoreQueue(config, this.memory, this.scheduler, this.queue.at(0));
    this.reports = new Reports(clock, config['superscalar.redirectDelay']);
    this.observer = probe && new Observer(probe, clock, window);
  }
}

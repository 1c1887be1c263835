import { type Counts, declareCounters } from '../core/counters.js';

export const filterCounters = declareCounters('filter', {
  registersPassed: 'Register transfers that a filter unit passed on',
  registersDropped: 'Register transfers that it dropped: an older tag, an unchanged value, or already queued',
  registerHits: 'Register requests that a filter unit answered',
  registerMisses: 'Register requests that it sent further back',
  memoryPassed: 'Memory transfers that a filter unit passed on',
  memoryDropped: 'Memory transfers that it dropped',
  l0Hits: 'Memory requests that an L0 cache answered in full',
  l0Misses: 'Memory requests that it sent further back',
  l0Evictions: 'Words evicted from an L0 cache',
  queueStalls: 'Times that a sender waited because the queue of a filter unit was full',
});

export interface FilterSettings {
  /** False makes a plain repeater: one transfer out for each transfer in, and no answers but the head's. */
  readonly filtering: boolean;
  readonly queueEntries: number;
  readonly l0Words: number;
  readonly counts: Counts<typeof filterCounters>;
}

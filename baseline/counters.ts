import { declareCounters } from '../core/counters.js';

export const superscalarCounters = declareCounters('superscalar', {
  forwardedLoads: 'Loads that took their value from the store queue, on any path',
  blockedLoads: 'Times that a load had to wait for a store that overlaps it',
  orderViolations: 'Redirects because a load had executed before a store that it depends on',
  windowFull: { unit: 'cycles', help: 'Dispatch stopped for want of a reorder buffer entry' },
  issueQueueFull: { unit: 'cycles', help: 'Dispatch stopped for want of an issue queue entry' },
  loadQueueFull: { unit: 'cycles', help: 'Dispatch stopped for want of a load queue entry' },
  storeQueueFull: { unit: 'cycles', help: 'Dispatch stopped for want of a store queue entry' },
  registersFull: { unit: 'cycles', help: 'Dispatch stopped for want of a physical register' },
});

import { declareCounters } from '../core/counters.js';

export const optiflowCounters = declareCounters('optiflow', {
  issues: 'Executions sent to a function unit; the others took place in the station',
  issueWaits: { unit: 'cycles', help: 'Cycles in which some station was refused a function unit or its buses' },
  staleResults: 'Results that a function unit returned after an operand of theirs had changed',
  fileAnswers: 'Register values forwarded by the register file',
  cacheAnswers: 'Memory values forwarded by the load-store queue',
  falseRedirects: 'Redirects by a branch that had redirected fetch before',
});

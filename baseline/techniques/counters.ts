import { declareCounters } from '../../core/counters.js';

/** Of hammock predication and diverge-merge. The six exit cases are those of Kim et al. (2006). */
export const predicationCounters = declareCounters('predication', {
  episodes: 'Committed branches of which both directions were to be fetched',
  mergedRight: 'Case 1: the paths had merged, and the prediction was right',
  mergedWrong: 'Case 2: they had merged and it was wrong, so a flush was avoided',
  secondRight: 'Case 3: fetch was on the second path, and the first was the right one',
  secondWrong: 'Case 4: fetch was on the second path, which was the right one',
  firstRight: 'Case 5: fetch was on the first path, which was the right one',
  firstWrong: 'Case 6: fetch was on the first path, and it was flushed',
  earlyExits: 'Episodes given up because the second path did not merge in time',
  restarts: 'Episodes given up for a later branch on the first path',
  selects: { unit: 'instructions', help: 'Select operations that retired; no part of IPC' },
  falseOperations: { unit: 'instructions', help: 'Instructions of the wrong side that retired; no part of IPC' },
});

export const polypathCounters = declareCounters('polypath', {
  forks: 'Committed branches at which fetch forked',
  savedFlushes: 'Those that had been predicted wrongly',
  refusedForks: 'Committed doubtful branches for which no path or tag was free',
});

export const syrantCounters = declareCounters('syrant', {
  searches: 'Mispredictions after which a reconvergence point was sought, on any path',
  reconvergences: 'Those for which one was found',
  gapEntries: 'Reorder buffer entries left empty after committed branches',
  reused: { unit: 'instructions', help: 'Committed instructions that kept a result from a squashed path' },
  overrides: 'Committed branches for which a wrong-path outcome overruled the predictor',
  overridesRight: 'Those for which it was right',
});

export const techniqueCounters = [predicationCounters, polypathCounters, syrantCounters];

import type { PredicateFilter } from '../../filters/predicate-filter.js';
import type { LevoCounts } from '../counters.js';
import type { Observer } from '../observer.js';
import type { LevoConfig } from '../parameters.js';
import { ClosestBranchPredication } from './cep.js';
import type { Predication } from './predication.js';
import { replacements } from './replacement.js';
import { TargetPredication } from './targets.js';
import { TrackingBuffer } from './tracking-buffer.js';
import { VeiledPredication } from './vep.js';

/** With `none` there is no scheme: fetch follows every prediction, and every station stays enabled. */
export function choosePredication(
  config: LevoConfig,
  stations: number,
  filter: PredicateFilter,
  observer: Observer | null,
  counts: LevoCounts,
): Predication | null {
  switch (config['levo.predication']) {
    case 'targets':
      return new TargetPredication(
        filter,
        observer,
        config['levo.targets.entries'],
        replacements[config['levo.targets.replacement']],
        counts,
      );
    case 'cep':
      return new ClosestBranchPredication(filter, observer);
    case 'vep':
      return new VeiledPredication(filter, observer, new TrackingBuffer(config['levo.vep.entries'], stations, counts));
    case 'none':
      return null;
  }
}

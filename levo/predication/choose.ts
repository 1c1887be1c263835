import type { LevoCounts } from '../counters.js';
import type { LevoConfig } from '../parameters.js';
import { ClosestBranchPredication } from './cep.js';
import type { Predication } from './predication.js';
import { replacements } from './replacement.js';
import { TargetPredication } from './targets.js';
import { TrackingBuffer } from './tracking-buffer.js';
import { VeiledPredication } from './vep.js';

/** With `none` there is no scheme: fetch follows every prediction, and every station stays enabled. */
export function choosePredication(config: LevoConfig, stations: number, counts: LevoCounts): Predication | null {
  switch (config['levo.predication']) {
    case 'targets':
      return new TargetPredication(
        config['levo.targets.entries'],
        replacements[config['levo.targets.replacement']],
        counts,
      );
    case 'cep':
      return new ClosestBranchPredication();
    case 'vep':
      return new VeiledPredication(new TrackingBuffer(config['levo.vep.entries'], stations, counts));
    case 'none':
      return null;
  }
}

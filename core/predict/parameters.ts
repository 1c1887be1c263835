import { choice, count, flag, type Values } from '../config/parameter.js';
import { requirePowerOfTwo } from '../memory/parameters.js';

/** Defaults are those of Morano (2007, Table 10.2) where it gives one. */
export const predictorParameters = {
  'ideal.fetch': flag(false, 'Fetch always follows the true path'),
  'predictor.kind': choice(['local', 'bimodal', 'gshare', 'tournament', 'tage'], 'How branch directions are predicted'),
  'predictor.entries': count(4096, 4, 1 << 22, 'Counters in the main table; a power of two'),
  'predictor.historyBits': count(8, 1, 22, 'Bits of history in the index of the local and gshare predictors'),
  'predictor.histories': count(1024, 1, 1 << 20, 'Local history registers; a power of two'),
  'predictor.targetEntries': count(4096, 1, 1 << 20, 'Entries in the branch target buffer; a power of two'),
  'predictor.indirectEntries': count(
    512,
    1,
    1 << 20,
    'Targets of indirect jumps, by address and history; a power of two',
  ),
  'predictor.returnStack': count(16, 1, 1024, 'Entries in the return stack'),
  'predictor.confidence': count(
    8,
    1,
    255,
    'Right predictions in a row after which a branch is predicted with confidence',
  ),
};

export type PredictorConfig = Values<typeof predictorParameters>;

export function validatePredictor(config: PredictorConfig): void {
  for (const name of ['entries', 'histories', 'targetEntries', 'indirectEntries'] as const) {
    requirePowerOfTwo(`predictor.${name}`, config[`predictor.${name}`]);
  }
}

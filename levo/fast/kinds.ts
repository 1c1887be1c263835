import type { MachineKind } from '../../core/machine.js';
import { levo } from '../kinds.js';
import { deriveLevo, validateLevo } from '../parameters.js';
import { FastLevo } from './fast-levo.js';
import { fastLevoParameters, ignoredParameters } from './parameters.js';
import { summariseFastLevo } from './summary.js';

const fastLevo: MachineKind<typeof fastLevoParameters> = {
  name: 'fastlevo',
  summary: 'The trace-driven model of Levo: true dependences and hardware limits, but no values',
  geometry: levo.geometry,
  parameters: fastLevoParameters,
  // Each branch executes once, on its true operands, so there is no reason to doubt it.
  defaults: { 'levo.redirect': 'eager' },
  derive: deriveLevo,
  ignores: ignoredParameters,
  traceDriven: true,
  counters: levo.counters,
  validate: validateLevo,
  summarise: summariseFastLevo,
  create: (config, context) => new FastLevo(config, context),
};

export const fastLevoKinds: readonly MachineKind[] = [fastLevo];

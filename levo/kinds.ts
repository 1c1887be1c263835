import { coreCounters } from '../core/common-counters.js';
import type { MachineKind } from '../core/machine.js';
import { memoryCounters } from '../core/memory/hierarchy.js';
import { predictorCounters } from '../core/predict/branch-unit.js';
import { fabricCounters } from '../fabric/buses.js';
import { filterCounters } from '../filters/settings.js';
import { deeCounters, levoCounters } from './counters.js';
import { Levo } from './levo.js';
import { deriveLevo, levoParameters, validateLevo } from './parameters.js';
import { summariseLevo } from './summary.js';

export const levo: MachineKind<typeof levoParameters> = {
  name: 'levo',
  summary: 'Levo as the papers describe it, executing on real values',
  geometry: ['levo.groups', 'levo.stations', 'levo.columns'],
  parameters: levoParameters,
  derive: deriveLevo,
  counters: [
    coreCounters,
    levoCounters,
    deeCounters,
    fabricCounters,
    filterCounters,
    memoryCounters,
    predictorCounters,
  ],
  validate: validateLevo,
  summarise: summariseLevo,
  create: (config, context) => new Levo(config, context),
};

export const levoKinds: readonly MachineKind[] = [levo];

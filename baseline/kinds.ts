import { coreCounters } from '../core/common-counters.js';
import type { MachineKind, Totals } from '../core/machine.js';
import { memoryCounters, summariseMemory } from '../core/memory/hierarchy.js';
import { predictorCounters } from '../core/predict/branch-unit.js';
import { conventionalDefaults } from '../core/units/conventional.js';
import { Superscalar } from './core/superscalar.js';
import { superscalarCounters } from './counters.js';
import { gem5Preset } from './gem5.js';
import { deriveSuperscalar, superscalarParameters, validateSuperscalar } from './parameters.js';

function summarise(counters: Readonly<Record<string, number>>, _totals: Totals): [string, string][] {
  const loads = `${counters['superscalar.forwardedLoads']} forwarded, ${counters['superscalar.orderViolations']} too early`;
  return [['loads', loads], ...summariseMemory(counters)];
}

export const superscalar: MachineKind<typeof superscalarParameters> = {
  name: 'superscalar',
  summary: 'A conventional out-of-order core with register renaming',
  geometry: ['superscalar.window', 'superscalar.width'],
  parameters: superscalarParameters,
  defaults: { ...conventionalDefaults, 'fetch.stages': 2 },
  derive: deriveSuperscalar,
  presets: { gem5: gem5Preset },
  counters: [coreCounters, superscalarCounters, memoryCounters, predictorCounters],
  validate: validateSuperscalar,
  summarise,
  create: (config, context) => new Superscalar(config, context),
};

export const baselineKinds: readonly MachineKind[] = [superscalar];

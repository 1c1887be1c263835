import { coreCounters } from '../core/common-counters.js';
import type { MachineKind } from '../core/machine.js';
import { memoryCounters, summariseMemory } from '../core/memory/hierarchy.js';
import { predictorCounters } from '../core/predict/branch-unit.js';
import { conventionalDefaults } from '../core/units/conventional.js';
import { superscalarCounters } from './counters.js';
import { gem5Preset } from './gem5.js';
import { deriveSuperscalar, superscalarParameters, validateSuperscalar } from './parameters.js';
import { createSuperscalar } from './techniques/choose.js';
import { techniqueCounters } from './techniques/counters.js';
import { summariseTechnique } from './techniques/summary.js';

function summarise(counters: Readonly<Record<string, number>>): [string, string][] {
  const loads = `${counters['superscalar.forwardedLoads']} forwarded, ${counters['superscalar.orderViolations']} too early`;
  return [['loads', loads], ...summariseTechnique(counters), ...summariseMemory(counters)];
}

export const superscalar: MachineKind<typeof superscalarParameters> = {
  name: 'superscalar',
  summary: 'A conventional out-of-order core with register renaming',
  geometry: ['superscalar.window', 'superscalar.width'],
  parameters: superscalarParameters,
  defaults: { ...conventionalDefaults, 'fetch.stages': 2 },
  derive: deriveSuperscalar,
  presets: { gem5: gem5Preset },
  counters: [coreCounters, superscalarCounters, ...techniqueCounters, memoryCounters, predictorCounters],
  validate: validateSuperscalar,
  summarise,
  create: createSuperscalar,
};

export const baselineKinds: readonly MachineKind[] = [superscalar];

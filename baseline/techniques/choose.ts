import type { Machine, MachineContext } from '../../core/machine.js';
import { Parts } from '../core/parts.js';
import { plainStages, type Stages } from '../core/stages.js';
import { Superscalar } from '../core/superscalar.js';
import type { SuperscalarConfig } from '../parameters.js';
import { techniqueCounters } from './counters.js';
import { divergeMergeStages } from './diverge-merge/diverge-merge.js';
import { hammockStages } from './hammock/hammock.js';
import { slotsForHoles } from './multipath/contexts.js';
import { polypathStages } from './polypath/polypath.js';
import { syrantStages } from './syrant/syrant.js';

const TECHNIQUES: Record<SuperscalarConfig['superscalar.technique'], (parts: Parts) => Stages> = {
  none: plainStages,
  hammock: hammockStages,
  'diverge-merge': divergeMergeStages,
  polypath: polypathStages,
  syrant: syrantStages,
};

export function createSuperscalar(config: SuperscalarConfig, context: MachineContext): Machine {
  // Ideal fetch leaves no hard branch.
  const technique = config['ideal.fetch'] ? 'none' : config['superscalar.technique'];
  const parts = new Parts(config, context, technique === 'none' ? 0 : slotsForHoles(config));
  for (const group of techniqueCounters) context.counters.of(group);
  return new Superscalar(parts, TECHNIQUES[technique](parts));
}

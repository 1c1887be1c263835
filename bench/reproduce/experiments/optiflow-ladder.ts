import type { Experiment } from '../experiment.js';
import { type Steps, steps } from '../steps.js';

/** An OpTiFlow that is spared every cost which the superscalar does not have. */
const FREE = {
  'optiflow.stationAlu': 'none',
  'optiflow.busDelay': 0,
  'optiflow.unitDelay': 0,
  'optiflow.operandsAtDispatch': true,
  'optiflow.redirect': 'eager',
  'optiflow.waitForWriters': true,
  'optiflow.buses': 256,
};

const IDEAL = { 'ideal.fetch': true, 'ideal.memory': true };

const described = {
  name: 'optiflow-ladder',
  title: 'From the superscalar to OpTiFlow',
  method:
    'Each step of the first table makes one change, and the last is OpTiFlow as Morano (2007) describes it. Costs ' +
    'overlap, so the size of a step depends on its place in the order. The other tables ask where a speed-up of two ' +
    'could come from: a narrow machine that waits for nothing but issue, or a weak baseline.',
};

function table(title: string, order: Steps['order'], rungs: Steps['steps']): Experiment {
  const experiment = steps({ ...described, order, steps: rungs });
  return { ...experiment, tables: experiment.tables.map((each) => ({ ...each, title })) };
}

const parts = [
  table('IPC, and its change from the row above', 'cumulative', [
    { label: 'Superscalar', machine: 'superscalar:64-4' },
    { label: '+ refetch in the cycle of the redirect', set: { 'superscalar.redirectDelay': 0 } },
    { label: '+ branches, loads and stores in stations', machine: 'optiflow:64-4', set: FREE },
    { label: '+ simple integer operations too', set: { 'optiflow.stationAlu': 'simple' } },
    { label: '+ a cycle on the forwarding bus', set: { 'optiflow.busDelay': 1 } },
    { label: '+ a cycle to a unit and one back', set: { 'optiflow.unitDelay': 1 } },
    { label: '+ operand requests', set: { 'optiflow.operandsAtDispatch': false } },
    { label: '+ redirects wait for older stations', set: { 'optiflow.redirect': 'resolved' } },
    { label: '+ execution on stale operands', set: { 'optiflow.waitForWriters': false } },
    { label: 'OpTiFlow: + only eight buses', machine: 'optiflow:64-4' },
  ]),
  table('Two-wide, with ideal fetch and memory; change from the first row', 'separate', [
    { label: 'Ideal superscalar 32-2', machine: 'superscalar:32-2', set: IDEAL },
    { label: 'Ideal OpTiFlow 32-2', machine: 'optiflow:32-2', set: IDEAL },
    {
      label: 'The same, spared every cost',
      machine: 'optiflow:32-2',
      set: { ...IDEAL, ...FREE, 'optiflow.stationAlu': 'simple' },
    },
  ]),
  table('Weak baselines, and the speed-up of OpTiFlow 64-4', 'cumulative', [
    { label: 'Superscalar with a window of 2', machine: 'superscalar:2-1' },
    { label: 'OpTiFlow 64-4', machine: 'optiflow:64-4' },
  ]),
];

export const optiflowLadder: Experiment = {
  ...described,
  variants: parts.flatMap(({ variants }) => variants),
  tables: parts.flatMap(({ tables }) => tables),
  claims: [],
};

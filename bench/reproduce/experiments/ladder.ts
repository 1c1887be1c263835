import type { Experiment } from '../experiment.js';
import { type Steps, steps } from '../steps.js';

const FAST = 'fastlevo:8-4-8';
const REAL = 'levo:8-4-8';

/** What the real machine pays for and the papers' model is not said to, in the order of an instruction's life. */
const COSTS = [
  { label: '+ column fill', set: { 'fastlevo.columnFill': true } },
  { label: '+ operand requests', set: { 'fastlevo.operandRequests': true } },
  { label: '+ a bus cycle after each execution', set: { 'fastlevo.busCycle': true } },
  { label: '+ loads that walk to the head', set: { 'fastlevo.memoryRequests': true } },
  { label: '+ contention from broadcasts', set: { 'fastlevo.broadcast': true } },
  { label: '+ redirects that wait to settle', set: { 'levo.redirect': 'settled' } },
  { label: '+ convergence before commit', set: { 'fastlevo.convergence': true } },
] as const;

/** The settings that bring FastLevo as near to Levo as a model without values can come. */
export const ALL_COSTS: Record<string, string | boolean> = Object.assign({}, ...COSTS.map(({ set }) => set));

const IDEAL = { 'ideal.fetch': true, 'ideal.memory': true };

const described = {
  name: 'ladder',
  title: 'From the trace-driven model to the execution-driven machine',
  method:
    'Each step adds one cost to FastLevo, and the last is Levo itself, which also executes on wrong values and wrong ' +
    'paths. The second table takes that step with ideal fetch and memory, which leaves wrong values alone. Costs ' +
    'overlap, so the size of a step depends on its place in the order.',
};

function ladderOf(title: string, rungs: Steps['steps']): Experiment {
  const experiment = steps({ ...described, order: 'cumulative', steps: rungs });
  return { ...experiment, tables: experiment.tables.map((table) => ({ ...table, title })) };
}

const parts = [
  ladderOf('IPC, and its change from the row above', [
    { label: 'FastLevo', machine: FAST },
    ...COSTS,
    { label: 'Levo: + wrong values and wrong paths', machine: REAL },
  ]),
  ladderOf('The same with ideal fetch and memory', [
    { label: 'Ideal FastLevo', machine: FAST, set: IDEAL },
    { label: '+ all the costs above', set: ALL_COSTS },
    { label: 'Ideal Levo: + wrong values', machine: REAL, set: IDEAL },
  ]),
];

export const ladder: Experiment = {
  ...described,
  variants: parts.flatMap(({ variants }) => variants),
  tables: parts.flatMap(({ tables }) => tables),
  claims: [],
};

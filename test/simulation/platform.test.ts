import { expect, test } from 'vitest';
import { planDesigns } from '../../bench/sweep/designs.js';
import { surroundingsWarnings } from '../../bench/sweep/surroundings.js';
import { configureMachine, parseConfiguration } from '../../simulation/configuration.js';
import { machineKinds } from '../../simulation/machines.js';
import { SURROUNDINGS } from '../../simulation/platform.js';
import { resolveMachine } from '../../simulation/resolve.js';
import { warmingKey } from '../../simulation/sampling/warm-state.js';
import { runAssembly } from '../support/simulate.js';

const MODERN = { platform: 'modern' };
const surroundings = ({ config }) =>
  Object.fromEntries(Object.entries(config).filter(([key]) => SURROUNDINGS.test(key)));
const timed = machineKinds.map(({ name }) => name).filter((name) => name !== 'functional');

test.each([...timed, 'superscalar:gem5', 'superscalar:256-32'])('%s has the same modern surroundings', (name) => {
  const machine = resolveMachine(name, MODERN);
  expect(surroundings(machine)).toEqual(surroundings(resolveMachine('levo', MODERN)));
  expect([machine.ignored, machine.idle]).toEqual([[], []]);
  expect(resolveMachine(name, {}, machine.config)).toMatchObject({ config: machine.config, ignored: [], idle: [] });
});

test('what the user sets wins over the platform', () => {
  const { config } = resolveMachine('levo', { ...MODERN, 'memory.l3.size': 0 }, { 'latency.divide': 69 });
  expect(config).toMatchObject({ 'memory.l3.size': 0, 'latency.divide': 69, 'latency.multiply': 2 });
});

test('a whole configuration moves to another platform with only what it had changed', () => {
  const changed = { 'memory.l2.ways': 2, 'levo.buses': 7 };
  const [paper, modern] = [{}, MODERN].map((set) => resolveMachine('levo', { ...set, ...changed }).config);
  expect(resolveMachine('levo', MODERN, paper).config).toEqual(modern);
  expect(resolveMachine('levo', { platform: 'paper' }, modern).config).toEqual(paper);
});

test.each([undefined, 'levo:4-4-4'])('so does the file of a run, with -m %s', (name) => {
  const { config } = resolveMachine('levo:4-4-4', { 'memory.l2.ways': 2 });
  const file = parseConfiguration({ machine: 'levo:4-4-4', ...config }, 'run.json');
  const set = { ...MODERN, 'memory.banks': 8 };
  expect(configureMachine(name, set, file)).toMatchObject({
    config: resolveMachine('levo:4-4-4', { ...set, 'memory.l2.ways': 2 }).config,
    idle: [],
  });
});

test('a chain of loads takes the 4 cycles a step of the cited first level', () => {
  const source = '_start: sd sp, 0(sp)\nmv a0, sp\nloop: ld a0, 0(a0)\nj loop';
  expect(runAssembly(source, 'superscalar', MODERN, { startAt: 'loop', warmup: 200, limit: 200 }).cycles).toBe(400);
});

test('machines share a warming only if it would leave them the same', () => {
  const shared = (base, change) =>
    warmingKey(resolveMachine('levo', base)) === warmingKey(resolveMachine('levo', { ...base, ...change }));
  const slow = { 'memory.latency': 500 };
  expect([shared({}, slow), shared(MODERN, slow), shared({}, { 'memory.banks': 8 })]).toEqual([true, false, false]);
});

const BOTH = ['superscalar:64-4', 'levo:8-4-8'];
const warnings = (study) => surroundingsWarnings(planDesigns(study)).join('\n');

test('machines with unequal surroundings draw a warning that gives examples', () => {
  expect(warnings({ machines: BOTH })).toContain('latency.divide is 18 on superscalar:64-4 and 69 on levo:8-4-8');
  expect(warnings({ machines: BOTH, set: { 'ideal.fetch': true } })).toMatch(/^Unequal(?!.*prediction)/);
  expect(warnings({ machines: [BOTH[0], { machine: BOTH[1], set: MODERN }] })).toContain('Unequal');
});

test.each([
  { machines: BOTH, set: MODERN },
  { machines: [BOTH[0], { machine: BOTH[1], like: BOTH[0] }] },
  { machines: [BOTH[0], { machine: BOTH[1], like: BOTH[0] }], set: { platform: ['paper', 'modern'] } },
  { machines: ['levo:{2,4}-4-4', 'fastlevo:2-4-4'], set: { 'memory.l2.size': ['1MiB', '2MiB'] } },
])('equal or deliberately varied surroundings draw none: %j', (study) => {
  expect(warnings(study)).not.toContain('Unequal');
});

test('a study that varies what has no price says so', () => {
  expect(warnings({ machines: ['levo'], set: { 'memory.l3.size': [0, '8MiB'] } })).toContain(
    'Not priced: memory.l3.size',
  );
  expect(warnings({ machines: ['levo'], set: { 'levo.buses': [2, 4] } })).toBe('');
});

import { describe, expect, it } from 'vitest';
import { optiflowParameters } from '../../optiflow/parameters.js';
import { runWorkload } from '../support/simulate.js';

const WORKLOADS = 'anneal blocksort compiler compress flow game image interpreter parser store'.split(' ');
const run = (name: string, set = {}, limit = 10_000, machine = 'optiflow:64-4') =>
  runWorkload(name, machine, set, { skip: 300_000, limit });
const own = Object.entries(optiflowParameters).filter(([key]) => key.startsWith('optiflow.'));

describe('the bundled workloads', () => {
  it('keep their cycles, executions and transfers', () => {
    const pinned = WORKLOADS.map((name) => {
      const { cycles, executions, counters } = run(name, {}, 30_000);
      const forwards = counters['fabric.registerForwards'] + counters['fabric.memoryForwards'];
      return `${name} ${cycles} ${executions} ${forwards}`;
    });
    expect(pinned).toMatchInlineSnapshot(`
      [
        "anneal 148129 280952 243944",
        "blocksort 30746 198811 113970",
        "compiler 60935 210431 156149",
        "compress 68437 206101 151991",
        "flow 153820 234198 178025",
        "game 54471 291483 225042",
        "image 35282 264590 191833",
        "interpreter 35287 91270 89107",
        "parser 68560 237713 183712",
        "store 101124 229621 178094",
      ]
    `);
  });

  const sizes = own.filter(([key, { type }]) => type === 'count' && !key.endsWith('Delay'));
  it.each(['min', 'max'])('run with every queue and bus at its %s', (end) => {
    const set = Object.fromEntries(sizes.map(([key, declared]) => [key, declared[end]]));
    const names = end === 'min' ? WORKLOADS : ['compiler', 'store'];
    for (const name of names) expect(run(name, set, 4000).stop).toBe('limit');
  });
});

describe('every parameter changes the cycles', () => {
  const others = own.flatMap(([key, declared]) => {
    if (declared.type === 'flag') return [[key, true]];
    if (declared.type === 'choice') return declared.choices.slice(1).map((choice) => [key, choice]);
    return (key.endsWith('Delay') ? [0, 2] : [1]).map((value) => [key, value]);
  });
  const shared = [
    ['ideal.fetch', true],
    ['ideal.memory', true],
    ['fetch.width', 2],
    ['units.integer', 1],
    ['latency.alu', 2],
    ['predictor.kind', 'tage'],
  ];
  let usual: number;
  it.each([...others, ...shared])('%s = %s', (key, value) => {
    usual ??= run('game').cycles;
    expect(run('game', { [key]: value }).cycles).not.toBe(usual);
  });
});

it('re-executes more in a larger window, and hardly at all if stations wait for their writers', () => {
  const [small, large] = ['32-4', '128-4'].map((size) => run('game', {}, 10_000, `optiflow:${size}`).reexecutions);
  expect(large).toBeGreaterThan(small);
  expect(run('game', { 'optiflow.waitForWriters': true }).reexecutions).toBeLessThan(small / 10);
});

import { describe, expect, it } from 'vitest';
import { runAssembly, runWorkload } from '../support/simulate.js';
import { missing, testProgram, toolsFor } from '../support/toolchain.js';
import { watch } from './watch.js';

/** Cycles that one more copy of `line` adds to a long run of them. */
function cost(line: string, set = {}, machine = 'optiflow:64-4') {
  const cycles = (copies: number) => {
    const source = `li a1, 1; li a3, 3; sd sp, 0(sp); mv a2, sp\n.rept ${copies}\n${line}\n.endr`;
    return runAssembly(source, machine, { 'ideal.memory': true, ...set }).cycles;
  };
  return (cycles(480) - cycles(240)) / 240;
}

describe('a dependent instruction', () => {
  const BYPASS = { 'optiflow.busDelay': 0, 'optiflow.unitDelay': 0 };
  it.each([
    ['in the station: execute, forward', 'addi a0, a0, 1', {}, 2],
    ['in a unit: issue bus, execute, result bus, forward', 'add a0, a0, a1', {}, 4],
    ['when stations execute nothing', 'addi a0, a0, 1', { 'optiflow.stationAlu': 'none' }, 4],
    ['when stations execute everything', 'add a0, a0, a1', { 'optiflow.stationAlu': 'all' }, 2],
    ['in the multiplier', 'mul a1, a1, a3', {}, 6],
    ['or none, if the stale operand was right', 'mul a0, a0, a3', {}, 1],
    ['as a load: address, request, cache (2), reply, forward', 'ld a2, 0(a2)', {}, 6],
    ['with slower unit buses', 'add a0, a0, a1', { 'optiflow.unitDelay': 3 }, 8],
    ['with slower forwarding buses', 'addi a0, a0, 1', { 'optiflow.busDelay': 3, 'optiflow.waitForWriters': true }, 4],
    ['with a conventional bypass', 'add a0, a0, a1', BYPASS, 1],
    ['as a load with a conventional bypass', 'ld a2, 0(a2)', BYPASS, 3],
  ])('costs its cycles %s', (_, line, set, cycles) => {
    expect(cost(line, set)).toBe(cycles);
  });
});

describe('independent instructions', () => {
  it.each([
    ['fetch', 'li a0, 1', {}, 1 / 8],
    ['the issue buses', 'add a0, a1, a1', { 'optiflow.width': 2 }, 1 / 2],
    ['the result buses', 'add a0, a1, a1', { 'optiflow.resultBuses': 1 }, 1],
    ['the integer units', 'add a0, a1, a1', { 'units.integer': 3 }, 1 / 3],
    ['the one multiplier, which is pipelined', 'mul a0, a1, a1', {}, 1],
    ['the divider, which is not', 'div a0, a1, a1', {}, 18],
    ['the forwarding buses', 'li a0, 1', { 'optiflow.buses': 2 }, 1 / 2],
    ['the backwarding buses, two requests each', 'bltu sp, a1, .', { 'optiflow.buses': 4, 'ideal.fetch': true }, 1 / 2],
  ])('are limited by %s', (_, line, set, cycles) => {
    expect(cost(line, set)).toBeCloseTo(cycles, 2);
  });
});

it('spends a cycle each on dispatch, request, answer, execution and forwarding', () => {
  const run = watch('addi a0, sp, 1');
  const [{ cycle }] = run.of('dispatch', 0);
  const steps = run.events
    .filter((event) => event.at === 0 || event.kind === 'answer')
    .map((event) => `${event.cycle - cycle} ${event.kind ?? event.type}`);
  expect(steps).toEqual([
    '0 dispatch',
    '1 request',
    '2 answer',
    '2 snoop',
    '3 execute',
    '4 result',
    '4 result',
    '5 leave',
  ]);
});

describe.skipIf(missing(...toolsFor('kernels')))('the loops of kernels.c', () => {
  const run = (loop: string, skip: number, set = {}) =>
    runWorkload(testProgram('kernels'), 'optiflow:64-4', set, { args: [loop], skip, warmup: 10_000, limit: 15_000 });

  it('chain: 32 additions of four cycles each, in a turn of 34 instructions', () => {
    expect(run('chain', 20_000).ipc).toBeCloseTo(34 / 128, 2);
    expect(run('chain', 20_000, { 'optiflow.stationAlu': 'all' }).ipc).toBeCloseTo(34 / 64, 2);
  });

  it('parallel: chains of eight additions of two cycles each, in a turn of 66', () => {
    expect(run('parallel', 20_000).ipc).toBeCloseTo(66 / 16, 1);
  });

  it('chase: a load of 6 cycles, the second-level cache and memory, in a turn of 3', () => {
    const { cycles, instructions } = run('chase', 700_000);
    expect(cycles / (instructions / 3)).toBeCloseTo(6 + 20 + 150, 0);
  });

  it('hammock: every other turn of 6 is mispredicted, and its load and branch start again', () => {
    const { cycles, counters, instructions } = run('hammock', 700_000, { 'ideal.memory': true });
    const mispredictions = counters['core.branchMispredictions'];
    expect(mispredictions / (instructions / 6)).toBeCloseTo(0.5, 1);
    // Fetch 2, dispatch, request and answer 3, the pointer 2, the load 6, the branch 1; later turns overlap in part.
    expect(cycles / mispredictions).toBeGreaterThan(14);
    expect(cycles / mispredictions).toBeLessThan(14 + 4);
  });
});

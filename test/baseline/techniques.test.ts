import { describe, expect, test } from 'vitest';
import type { Settings } from '../../simulation/resolve.js';
import { repeat, runLoop, TURNS } from './loops.js';

const IF_THEN = 'beqz t0, 1f\n addi a1, a1, 3\n 1: add a2, a2, a1';
const IF_ELSE =
  'beqz t0, 1f\n addi a1, a1, 3\n sd a1, 0(s3)\n j 2f\n 1: xori a3, a1, 5\n sd a3, 0(s3)\n 2: ld a2, 0(s3)';
/** No hammock: one side makes a call, and lies out of line. */
const WITH_CALL = `bnez t0, 3f
  addi a1, a1, 1
  j 4f
  3: call 5f
  j 4f
  5: addi a2, a2, 7
  ret
  4: add a3, a1, a2`;

function compare(technique: string, body: string, set: Settings = {}) {
  const deep = { 'fetch.stages': 12, ...set };
  const plain = runLoop(body, deep);
  const run = runLoop(body, { ...deep, 'superscalar.technique': technique });
  expect(run.instructions).toBe(plain.instructions);
  return { ...run, plain, speedUp: plain.cycles / run.cycles };
}

describe('hammock predication', () => {
  test('a coin toss no longer flushes, and costs one select and the false arm', () => {
    const { counters, speedUp, plain } = compare('hammock', IF_THEN, { 'superscalar.tags': 30 });
    expect(plain.counters['core.redirects']).toBeGreaterThan(TURNS / 3);
    expect(counters['core.redirects']).toBeLessThan(TURNS / 10);
    expect(counters['predication.episodes']).toBe(TURNS);
    expect(counters['predication.selects']).toBe(TURNS);
    expect(counters['predication.falseOperations']).toBe(counters['committed.takenBranches'] - (TURNS - 1));
    expect(speedUp).toBeGreaterThan(2);
  });

  test('each arm renames on its own, and only the true arm stores', () => {
    const { counters, speedUp } = compare('hammock', IF_ELSE);
    expect(counters['predication.selects']).toBe(2 * TURNS);
    expect(speedUp).toBeGreaterThan(1.5);
  });

  test('size takes a predictable hammock too, profile never, and confidence until it has learnt', () => {
    const body = `bnez s0, 1f\n ${repeat(6, 'addi a1, a1, 1')} 1:`;
    const cheapFlush = { 'fetch.stages': 1, 'superscalar.width': 2, 'superscalar.hammock.train': true };
    const [size, profile, confidence] = ['size', 'profile', 'confidence'].map(
      (selection) =>
        compare('hammock', body, { ...cheapFlush, 'superscalar.hammock.selection': selection }).counters[
          'predication.episodes'
        ],
    );
    expect([size, profile]).toEqual([TURNS, 0]);
    expect(confidence).toBeGreaterThan(0);
    expect(confidence).toBeLessThan(TURNS / 2);
  });

  test('arms that are too long, or hold control flow, stay branches', () => {
    expect(compare('hammock', IF_ELSE, { 'superscalar.hammock.size': 4 }).speedUp).toBe(1);
    expect(compare('hammock', WITH_CALL).speedUp).toBe(1);
  });
});

describe('diverge-merge', () => {
  test('it merges across a call, where there is no hammock', () => {
    const { counters, speedUp, plain } = compare('diverge-merge', WITH_CALL);
    expect(counters['predication.mergedWrong']).toBeGreaterThan(TURNS / 3);
    expect(counters['core.redirects']).toBeLessThan(plain.counters['core.redirects'] / 4);
    expect(speedUp).toBeGreaterThan(1.5);
  });

  test('paths that call the same function merge after it, so that its return is predicted', () => {
    const body = 'beqz t0, 1f\n call 3f\n j 2f\n 3: addi a1, a1, 1\n ret\n 1: call 3b\n nop\n 2:';
    const { counters } = compare('diverge-merge', body);
    expect(counters['predication.mergedWrong']).toBeGreaterThan(TURNS / 3);
    expect(counters['core.jumpMispredictions']).toBeLessThan(TURNS / 30);
  });

  test('every episode ends in one of the six cases, or is given up', () => {
    const cases = ['mergedRight', 'mergedWrong', 'secondRight', 'secondWrong', 'firstRight', 'firstWrong'];
    const seen = new Set<string>();
    for (const length of [1, 24, 100]) {
      const arm = repeat(length, 'addi a1, a1, 1');
      const body = `beqz t0, 1f\n ${arm} j 2f\n 1: ${arm} 2:`;
      const { counters } = compare('diverge-merge', body, { 'fetch.stages': 1, 'fetch.width': 4 });
      const exits = [...cases, 'earlyExits', 'restarts'].filter((name) => counters[`predication.${name}`] > 0);
      expect(exits.reduce((sum, name) => sum + counters[`predication.${name}`], 0)).toBe(
        counters['predication.episodes'],
      );
      for (const name of exits) seen.add(name);
    }
    expect([...seen]).toEqual(expect.arrayContaining(cases));
  });

  test('an early exit cuts short a second path that will not merge', () => {
    const rare = `andi t2, s0, 7\n bnez t2, 2f\n ${repeat(200, 'addi a2, a2, 1')}`;
    const body = `beqz t0, 2f\n ${rare} 2:`;
    const [on, off] = [true, false].map(
      (exit) => compare('diverge-merge', body, { 'superscalar.divergeMerge.earlyExit': exit }).counters,
    );
    expect(on['predication.earlyExits']).toBeGreaterThan(0);
    expect(on['predication.secondRight']).toBeLessThan(off['predication.secondRight']);
  });

  test('a restart moves the episode to a hard branch inside the first path', () => {
    const body = 'beqz t0, 1f\n beqz t1, 1f\n addi a1, a1, 1\n 1:';
    const restarts = (restart: boolean) =>
      compare('diverge-merge', body, { 'superscalar.divergeMerge.restart': restart }).counters['predication.restarts'];
    expect(restarts(true)).toBeGreaterThan(TURNS / 10);
    expect(restarts(false)).toBe(0);
  });
});

describe('PolyPath', () => {
  /** The sides never meet within the window. */
  const APART = `beqz t0, 1f\n ${repeat(10, 'addi a1, a1, 1')} j 2f\n 1: ${repeat(10, 'addi a2, a2, 1')} 2:`;
  const EAGER = { 'predictor.confidence': 8, 'predictor.confidenceHistory': 0, 'fetch.width': 32 };

  test('most mispredictions are of forked branches, and flush nothing', () => {
    const { counters, speedUp } = compare('polypath', APART, {
      ...EAGER,
      'superscalar.dispatchWidth': 32,
      'fetch.stages': 6,
    });
    const mispredictions = counters['core.branchMispredictions'];
    expect(counters['polypath.savedFlushes']).toBeGreaterThan(mispredictions / 2);
    expect(speedUp).toBeGreaterThan(1.1);
  });

  test('dual-path gains less, and one path is the plain core', () => {
    const body = 'beqz t0, 1f\n addi a1, a1, 1\n 1: beqz t1, 2f\n addi a2, a2, 1\n 2:';
    const [one, two, many] = [1, 2, 16].map((paths) =>
      compare('polypath', body, { ...EAGER, 'superscalar.polypath.paths': paths }),
    );
    expect(one.speedUp).toBeCloseTo(1, 2);
    expect(two.counters['polypath.refusedForks']).toBeGreaterThan(many.counters['polypath.refusedForks']);
    expect(two.speedUp).toBeGreaterThan(1.05);
    expect(many.speedUp).toBeGreaterThan(two.speedUp);
  });

  test('a store reaches no load of the other path', () => {
    const body = 'div t0, t0, s2\n add t0, t0, t1\n beqz t0, 1f\n sd s0, 0(s3)\n 1: ld a1, 0(s3)\n add a2, a2, a1';
    const { counters, guest, plain } = compare('polypath', body, EAGER);
    expect(counters['polypath.forks']).toBeGreaterThan(TURNS / 2);
    expect(guest.hart.registers).toEqual(plain.guest.hart.registers);
  });
});

describe('SYRANT', () => {
  /** The branch resolves late, so that the wrong path gets well past the point of reconvergence. */
  const LATE = `${repeat(8, 'mul t0, t0, t0')} beqz t0, 1f\n addi a1, a1, 1\n sd a1, 0(s3)\n 1:`;
  const QUIET = { 'fetch.stages': 2, 'superscalar.syrant.prediction': false };

  test('gaps bring independent work back to its entries, and it is not done again', () => {
    const { counters, speedUp, executions, plain } = compare('syrant', `${LATE} ${repeat(2, 'div a2, s1, s2')}`, QUIET);
    expect(counters['syrant.reconvergences']).toBeGreaterThan(counters['syrant.searches'] / 2);
    expect(counters['syrant.gapEntries']).toBeGreaterThan(TURNS / 2);
    expect(counters['syrant.reused']).toBeGreaterThan(5 * counters['core.branchMispredictions']);
    expect(executions).toBeLessThan(plain.executions);
    expect(speedUp).toBeGreaterThan(1.05);
  });

  test('without gaps, uneven paths reuse nothing', () => {
    const none = Object.fromEntries(
      ['recovery', 'doubtful', 'confident'].map((at) => [`superscalar.syrant.${at}Gap`, 0]),
    );
    expect(compare('syrant', LATE, { ...QUIET, ...none }).counters['syrant.reused']).toBeLessThan(TURNS / 10);
  });

  test('what depends on the skipped code, through a register or through memory, is done again', () => {
    const { guest, plain, counters } = compare(
      'syrant',
      `${LATE} ld a2, 0(s3)\n add a3, a3, a2\n add a4, a4, a1`,
      QUIET,
    );
    expect(counters['syrant.reused']).toBeGreaterThan(TURNS);
    expect(guest.hart.registers).toEqual(plain.guest.hart.registers);
  });

  test('a branch that the wrong path computed is then predicted rightly', () => {
    const body = `${LATE} beqz t1, 2f\n addi a2, a2, 1\n 2:`;
    const { counters, plain } = compare('syrant', body, { 'fetch.stages': 2, 'superscalar.syrant.reuse': false });
    expect(counters['syrant.reused']).toBe(0);
    expect(counters['syrant.overridesRight']).toBeGreaterThan(0.9 * counters['syrant.overrides']);
    expect(counters['core.branchMispredictions']).toBeLessThan(0.85 * plain.counters['core.branchMispredictions']);
  });
});

test('with ideal fetch, no technique has anything to do', () => {
  expect(compare('polypath', IF_THEN, { 'ideal.fetch': true }).speedUp).toBe(1);
});

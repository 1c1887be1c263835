import { describe, expect, test } from 'vitest';
import { Spent } from '../../core/clock.js';
import type { Machine, MachineContext } from '../../core/machine.js';
import { functionalKind } from '../../simulation/functional.js';
import { machineKinds } from '../../simulation/machines.js';
import { resolveMachine } from '../../simulation/resolve.js';
import { runAssembly, runWorkload } from '../support/simulate.js';

/** 1 instruction before `loop`, 3 in each of its 100 turns, and 3 from `done`. */
const LOOP = `
      li t0, 100
loop: addi t1, t1, 2
      addi t0, t0, -1
      bnez t0, loop
done: li a0, 7
      li a7, 93
      ecall`;

const SUBJECTS = [
  ...machineKinds.map(({ name }) => [name, name, {}] as const),
  ['observed functional', 'functional', { observer: () => {} }] as const,
];

describe.each(SUBJECTS)('the measured part on %s', (_, machine, extra) => {
  const run = (options) => runAssembly(LOOP, machine, {}, { ...extra, ...options });

  test.each([
    [{}, 'exit', 304, 304],
    [{ limit: 50 }, 'limit', 50, 50],
    [{ limit: 1 }, 'limit', 1, 1],
    [{ limit: 304 }, 'exit', 304, 304],
    [{ skip: 10, warmup: 20, limit: 30 }, 'limit', 30, 60],
    [{ warmup: 300 }, 'exit', 4, 304],
    [{ startAt: 'loop', skip: 3, stopAt: 'done' }, 'limit', 297, 301],
    [{ startAt: 'loop', stopAt: 'loop' }, 'limit', 3, 4],
  ])('%j', (region, stop, instructions, retired) => {
    const result = run(region);
    expect(result).toMatchObject({ stop, instructions, exitCode: stop === 'exit' ? 7 : 0, config: region });
    expect(result.guest.hart.retired).toBe(retired);
    const sum = (prefix: string) =>
      Object.entries(result.counters).reduce(
        (total, [name, count]) => total + (name.startsWith(prefix) ? count : 0),
        0,
      );
    expect(sum('cycles.')).toBe(result.cycles);
    if (machine !== 'functional')
      expect(sum('committed.') - result.counters['committed.takenBranches']).toBe(instructions);
  });

  test.each([{ skip: 304 }, { warmup: 304 }, { skip: 300, warmup: 300 }, { startAt: '0x4' }])(
    'cannot begin after the end: %j',
    (region) => expect(() => run(region)).toThrow(/^the program ended after 304 instructions, .*; choose/),
  );

  test('a fault is a result, also while skipping', () => {
    for (const skip of [0, 5]) {
      const result = runAssembly('nop\nld a0, 0(zero)', machine, {}, { ...extra, skip });
      expect(result).toMatchObject({ stop: 'fault', exitCode: 139, message: expect.stringContaining('0x') });
    }
  });
});

test('a warm-up warms', () => {
  const cold = runWorkload('game', 'levo:4-4-4', {}, { skip: 305_000, limit: 3000 });
  const warm = runWorkload('game', 'levo:4-4-4', {}, { skip: 300_000, warmup: 5000, limit: 3000 });
  expect(warm.counters['committed.branches']).toBe(cold.counters['committed.branches']);
  expect(warm.cycles).toBeLessThan(cold.cycles);
});

describe.each([...machineKinds.filter((kind) => kind !== functionalKind).map(({ name }) => name), 'superscalar:gem5'])(
  'regions that follow one another on %s',
  (machine) => {
    const timing = ({ cycles, counters }) => ({
      total: cycles,
      ...Object.fromEntries(Object.entries(counters).filter(([name]) => /^(cycles|committed)\./.test(name))),
    });
    const expectSums = (run, first: number, second: number) => {
      const regions = [{ limit: first }, { warmup: first, limit: second }, { limit: first + second }];
      const [a, b, whole] = regions.map((region) => timing(run(region)));
      expect(Object.fromEntries(Object.keys(a).map((name) => [name, a[name] + b[name]]))).toEqual(whole);
    };

    test('share no cycle', () => {
      expectSums((region) => runWorkload('game', machine, {}, { skip: 300_000, ...region }), 400, 600);
    });

    test('even if they meet at a serial instruction, or within one cycle', () => {
      const run = (region) => runAssembly(`nop\nnop\nfence\n${LOOP}`, machine, {}, region);
      for (const first of [1, 2, 3]) for (const second of [1, 20]) expectSums(run, first, second);
    });
  },
);

test('a run says that it reached its stop address, and only if it did', () => {
  for (const machine of ['functional', 'levo:2-2-2']) {
    expect(runAssembly(LOOP, machine, {}, { stopAt: 'done', limit: 1000 }).stoppedAt).toBe('done');
    expect(runAssembly(LOOP, machine, {}, { stopAt: 'done', limit: 10 })).not.toHaveProperty('stoppedAt');
  }
});

describe('a broken machine', () => {
  function runBroken(step: (context: MachineContext, sound: Machine) => void, check = true, patience = 1000) {
    const create = (_, context: MachineContext): Machine => {
      const sound = functionalKind.create({}, context);
      return { layout: sound.layout, step: () => step(context, sound), describeHead: () => 'the state of its head' };
    };
    const machine = { ...resolveMachine('functional'), name: 'broken', kind: { ...functionalKind, create } };
    return runAssembly(LOOP, machine, {}, { mayDiverge: true, check, patience });
  }

  const corrupt = ({ commit, clock }: MachineContext, sound: Machine) => {
    const { retire } = commit;
    commit.retire = () => {
      if (clock.now === 10) commit.record.low++;
      return retire();
    };
    sound.step();
    commit.retire = retire;
  };

  test('that computes a wrong value is stopped by the checker, and only by it', () => {
    const result = runBroken(corrupt);
    expect(result).toMatchObject({ stop: 'divergence', exitCode: 70, instructions: 10 });
    expect(result.message).toMatch(/^broken diverged .* instruction 10 .*addi.*\nthe state of its head$/);
    expect(runBroken(corrupt, false).stop).toBe('exit');
  });

  test('that is small and stuck is given no more than 200,000 cycles', () => {
    expect(runBroken(({ clock }) => clock.tick(Spent.Operands, 1), true, null).cycles).toBe(200_001);
  });

  test('that stops committing is stopped by the watchdog', () => {
    const result = runBroken(({ clock }, sound) => (clock.now < 5 ? sound.step() : clock.tick(Spent.Operands, 1)));
    expect(result).toMatchObject({ stop: 'divergence', exitCode: 70, instructions: 5, cycles: 1006 });
    expect(result.message).toMatch(/^broken stopped committing.*loop.*\nthe state of its head$/);
  });
});

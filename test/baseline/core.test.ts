import { describe, expect, test } from 'vitest';
import { runAssembly } from '../support/simulate.js';
import { loop, repeat, runLoop, TURNS } from './loops.js';

/** The store's address comes late, and the load's at once. */
const LATE_STORE = 'div t2, zero, s2\n add t2, t2, s3\n sd s0, 0(t2)\n ld t3, 0(s3)\n add a1, a1, t3';

describe('speculation', () => {
  test('a wrong path executes on real values, reaches the cache, and leaves no trace in the registers', () => {
    const source = `
      .data
      .space 4096
      far: .dword 77
      .text
      _start: la a1, far
        li a0, 5
        div t0, a0, a0
        bnez t0, out
        ld a0, 0(a1)
        addi a0, a0, 1
        ld a2, 0(zero)
      out: li a7, 93
        ecall`;
    const values: (bigint | null)[] = [];
    const probe = (event) => event.type === 'result' && values.push(event.value);
    const run = runAssembly(source, 'superscalar', { 'ideal.memory': true }, { probe });
    expect(values).toContain(78n);
    expect(run.counters['memory.l1dAccesses']).toBe(1);
    expect([run.stop, run.exitCode]).toEqual(['exit', 5]);
  });

  test('a flush costs a cycle for each stage of the front end', () => {
    const body = 'beqz t0, 1f\n addi a1, a1, 1\n 1:';
    const [shallow, deep] = [10, 20].map((stages) => runLoop(body, { 'fetch.stages': stages }));
    const each = (deep.cycles - shallow.cycles) / deep.counters['core.branchMispredictions'];
    expect(each).toBeGreaterThan(9);
    expect(each).toBeLessThan(11);
  });

  test('ideal fetch is never redirected by a branch, whatever loads do', () => {
    const set = { 'ideal.fetch': true, 'superscalar.storeSets': 0 };
    const { counters } = runLoop(`${LATE_STORE}\n beq t3, s0, 1f\n nop\n 1: beqz t0, 2f\n nop\n 2:`, set);
    expect(counters['core.branchMispredictions']).toBe(0);
    expect(counters['core.redirects']).toBe(counters['superscalar.orderViolations']);
    expect(counters['core.redirects']).toBeGreaterThan(TURNS / 2);
  });

  test('code that rewrites the next instruction runs the new one', () => {
    const source = `
      _start: la a0, here
        srli a0, a0, 12
        slli a0, a0, 12
        li a1, 4096
        li a2, 7
        li a7, 226
        ecall
        la t0, here
        li t1, 0x02a00513
        sw t1, 0(t0)
      here: .word 0x00100513
        li a7, 93
        ecall`;
    expect(runAssembly(source, 'superscalar').exitCode).toBe(42);
  });
});

describe('loads and stores', () => {
  test('store sets learn a dependence from its first violation', () => {
    const blind = runLoop(LATE_STORE, { 'superscalar.storeSets': 0 });
    expect(blind.counters['superscalar.orderViolations']).toBeGreaterThan(TURNS - 5);
    expect(runLoop(LATE_STORE).counters['superscalar.orderViolations']).toBeLessThan(3);
  });

  test('a load of other bytes passes a late store, unless conflicts are judged by the granule', () => {
    const body = LATE_STORE.replace('0(s3)', '8(s3)');
    expect(runLoop(body).counters['superscalar.orderViolations']).toBe(0);
    expect(runLoop(body, { 'superscalar.aliasBytes': 16 }).counters['superscalar.orderViolations']).toBeGreaterThan(0);
  });

  test('a store forwards bytes that it covers, and a wider load waits for it to be written', () => {
    const slow = 'div t2, s1, s2\n';
    const covered = runLoop(`${slow} sd s1, 0(s3)\n lh t3, 3(s3)`).counters;
    expect(covered['superscalar.forwardedLoads']).toBeGreaterThanOrEqual(TURNS);
    const wider = runLoop(`${slow} sb s1, 1(s3)\n ld t3, 0(s3)`).counters;
    expect(wider['superscalar.forwardedLoads']).toBe(0);
    expect(wider['superscalar.blockedLoads']).toBeGreaterThanOrEqual(TURNS);
  });

  test('independent misses overlap, as far as the cache has room for them', () => {
    const cycles = (misses: number) =>
      runAssembly(loop('ld t2, 0(s3)\n addi s3, s3, 32'), 'superscalar:256-8', { 'memory.l1d.misses': misses }).cycles;
    expect(cycles(1) / TURNS).toBeGreaterThan(172);
    expect(cycles(8) / cycles(1)).toBeCloseTo(1 / 8, 1);
  });
});

describe('function units', () => {
  test('multiplications are pipelined and divisions are not', () => {
    const perTurn = (line: string) => runLoop(repeat(8, line), {}, 'superscalar:64-4').cycles / TURNS;
    expect(perTurn('mul t2, s2, s2')).toBeCloseTo(9, 0);
    expect(perTurn('div t2, s2, s2')).toBeCloseTo(8 * 18 + 1, 0);
  });
});

test('the cycle stack adds up, and what is dispatched either commits or is squashed', () => {
  for (const technique of ['none', 'polypath', 'syrant']) {
    const body = `${LATE_STORE}\n beqz t0, 1f\n addi a1, a1, 1\n 1:`;
    const { counters, cycles, instructions } = runLoop(body, { 'superscalar.technique': technique });
    const stack = Object.entries(counters).filter(([name]) => name.startsWith('cycles.'));
    expect(stack.reduce((sum, [, spent]) => sum + spent, 0)).toBe(cycles);
    expect(counters['core.dispatched']).toBe(instructions + counters['core.squashed']);
  }
});

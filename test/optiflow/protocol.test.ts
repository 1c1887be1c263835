import { describe, expect, it } from 'vitest';
import { runAssembly } from '../support/simulate.js';
import { watch } from './watch.js';

const [A0, A1, A2, A3] = [10, 11, 12, 13];
const values = (events) => events.map((event) => event.value);
const kinds = (run, at) => run.of('transfer', at).map((event) => event.kind);
const DATA = '\n.data\nx: .dword 0x0807060504030201, 0x100f0e0d0c0b0a09';

describe('registers', () => {
  it('re-executes when a nearer writer broadcasts, as in Figure 3.4 of Morano (2007)', () => {
    const run = watch('li a0, 1; addi a1, a0, 1; mul a0, a1, a0; addi a2, a0, 2');
    expect(values(run.of('result', 1))).toEqual([2n]);
    // In between comes the value that the nearer writer computes from the register file's a1.
    expect(values(run.of('result', 3))).toEqual([3n, 2n, 4n]);
    expect(run.reexecutions).toBeGreaterThan(0);
  });

  it('takes the tag of an equal value without executing, and then ignores an older writer', () => {
    const run = watch('li a1, 7; div a0, a1, a1; .rept 14; nop; .endr; sub a0, a1, a1; addi a2, a0, 5');
    const outcomes = run.of('snoop', 17).map((event) => event.outcome);
    expect(outcomes.slice(0, 2)).toEqual(['changed', 'equal']);
    expect(outcomes.at(-1)).toBe('ignored');
    expect(run.of('execute', 17)).toHaveLength(1);
    expect(run.register(A2)).toBe(5);
  });

  it('has the nearest earlier holder answer a station that was dispatched after its broadcast', () => {
    const run = watch('div t0, sp, sp; li a0, 1; li a0, 2; .rept 32; nop; .endr; mv a1, a0');
    expect(kinds(run, 1)).toEqual(['result']);
    expect(kinds(run, 2)).toEqual(['result', 'answer']);
    expect(values(run.of('result', 35))).toEqual([2n]);
  });

  it('has the register file answer for a writer that has retired, under a negative time tag', () => {
    const run = watch('li a0, 9; .rept 80; nop; .endr; mv a1, a0');
    const answers = run.of('transfer').filter((event) => event.kind === 'answer');
    expect(answers).toMatchObject([{ from: null, address: A0, value: 9n }]);
    expect(answers[0].tag).toBeLessThan(0);
  });

  it('gives a fused multiply-add its three sources, and accumulates flags at commit', () => {
    const run = watch(`li a0, 3; fcvt.d.l f1, a0; fdiv.d f2, f1, f1; fdiv.d f3, f2, f1
      fmadd.d f4, f3, f1, f1; fcvt.l.d a1, f4; frflags a2`);
    expect(run.register(A1)).toBe(4);
    // Inexact, and not the invalid 0 / 0 of the first executions.
    expect(run.register(A2)).toBe(1);
    expect(run.reexecutions).toBeGreaterThan(0);
  });
});

describe('re-execution policies', () => {
  const source = 'li a0, 3; addi a0, a0, 1; mul a1, a0, a0';
  const issues = (policy) => {
    const run = watch(source, { 'optiflow.reexecution': policy });
    expect(values(run.of('result', 2))).toEqual([9n, 16n]);
    expect(kinds(run, 2).filter((kind) => kind === 'result')).toHaveLength(2);
    return run.of('execute', 2);
  };

  it('overlap issues again at once, and forwards both results', () => {
    const [first, second] = issues('overlap');
    expect(second.cycle).toBeLessThan(first.cycle + first.latency);
  });

  it('serial waits for the first result', () => {
    const [first, second] = issues('serial');
    expect(second.cycle).toBe(first.cycle + first.latency);
  });
});

describe('memory', () => {
  it('gathers a misaligned load byte by byte from two stores and the cache', () => {
    const run = watch(`la s0, x; div t0, sp, sp; li a0, -1; sh a0, 7(s0); sb zero, 8(s0); lw a1, 6(s0)${DATA}`);
    expect(run.register(A1)).toBe(0x0a00ff07);
  });

  it('has a store that moves nullify its old address, and the load ask again', () => {
    const run = watch(`la s0, x; fence; div a0, s0, s0; add s1, s0, a0; sb zero, 0(s1); lbu a1, 0(s0)${DATA}`);
    expect(kinds(run, 5)).toContain('nullify');
    expect(values(run.of('result', 6))).toContain(0n);
    expect(run.register(A1)).toBe(1);
    expect(run.counters['core.redirects']).toBe(0);
  });

  it('does not let a reply from a slow cache undo a store that committed meanwhile', () => {
    const source = `la s0, x; fence; div a0, s0, s0; addi a0, a0, 40; add s1, s0, a0; sb a0, -41(s1); lh a1, 0(s0)${DATA}`;
    expect(watch(source, { 'ideal.memory': false }).register(A1)).toBe(0x0229);
  });

  it('sees what a system call wrote', () => {
    const source = `la a1, x; lbu s1, 0(a1); li a0, 0; li a2, 1; li a7, 63; ecall; lbu a0, 0(a1); li a7, 93; ecall${DATA}`;
    expect(runAssembly(source, 'optiflow:64-4', {}, { stdin: 'A' }).exitCode).toBe(65);
  });

  it('raises a wild address only if it commits', () => {
    const passing = watch('div a0, sp, sp; mul a1, a0, sp; ld a2, 0(a1); sd a2, 0(a1)');
    expect(passing.of('result', 2)[0].address).toBe(0);
    expect(passing.stop).toBe('exit');
    expect(watch('ld a2, 0(zero)')).toMatchObject({ stop: 'fault', instructions: 0 });
  });
});

describe('control', () => {
  // The branch is predicted to fall through, and is taken on a stale zero before the division ends.
  const STALE = 'div a0, sp, sp; beqz a0, 1f; li a3, 1; 1: nop';
  const WRONG = 'div t0, sp, sp; nop; nop; bnez sp, 1f; li a3, 1; ld a0, 0(zero); 1: nop';

  it('lets an eager branch redirect on a stale operand, and back again', () => {
    const run = watch(STALE, { 'optiflow.redirect': 'eager' });
    expect(run.counters).toMatchObject({
      'core.redirects': 2,
      'optiflow.falseRedirects': 1,
      'core.branchMispredictions': 0,
    });
    expect(run.register(A3)).toBe(1);
  });

  it.each(['resolved', 'commit'])('does not when it waits to be %s', (policy) => {
    expect(watch(STALE, { 'optiflow.redirect': policy }).counters['core.redirects']).toBe(0);
  });

  it('flushes the wrong path, which neither commits nor counts', () => {
    const runs = ['eager', 'resolved', 'commit'].map((policy) => watch(WRONG, { 'optiflow.redirect': policy }));
    for (const run of runs) {
      expect(run.of('execute', 4)).toHaveLength(1);
      expect(run.of('leave', 4)).toMatchObject([{ as: 'squashed' }]);
      expect([run.instructions, run.register(A3), run.counters['core.branchMispredictions']]).toEqual([8, 0, 1]);
    }
    const [eager, resolved, commit] = runs.map((run) => run.of('redirect')[0].cycle);
    expect(eager).toBeLessThan(resolved);
    expect(resolved).toBeLessThanOrEqual(commit);
  });

  it('runs an atomic once, at the head', () => {
    const run = watch(`la s0, x; div a0, sp, sp; amoadd.w a1, a0, (s0); lbu a2, 0(s0)${DATA}`);
    expect(run.register(A2)).toBe(2);
  });

  it('runs code that a store has just rewritten', () => {
    const run = watch(`.section .code, "awx"
      _start: la s0, 1f; lw a1, 8(s0); sw a1, 0(s0); 1: li a2, 1; j 2f; li a2, 2; 2: li a0, 0; li a7, 93; ecall`);
    expect(run.register(A2)).toBe(2);
  });
});

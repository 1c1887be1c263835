import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { OperandBlock } from '../../../core/station/operand-block.js';
import { snarfRule } from '../../../core/station/snarf-rule.js';
import { assemble } from '../../../guest/riscv/assembler/assemble.js';
import { resolveMachine } from '../../../simulation/resolve.js';
import { EVENTS } from '../../../tools/verify/coverage.js';
import { checkRandomly } from '../../../tools/verify/random.js';
import { RandomDelays } from '../../../tools/verify/random-delays.js';
import { replacing, withFaults } from '../../../tools/verify/rules/rule.js';
import { findRule } from '../../../tools/verify/rules/rules.js';
import { runCase } from '../../../tools/verify/run-case.js';
import { setUp, setups } from '../../../tools/verify/setups.js';
import { chooseTarget, FAMILIES } from '../../../tools/verify/targets.js';

const run = (source, machine, delays = 0) => runCase(assemble(source), setUp(chooseTarget(machine), {}, delays));

describe('random checking', { timeout: 300_000 }, () => {
  it('passes a seeded slice on Levo and OpTiFlow, and reaches every event', () => {
    const targets = ['levo', 'optiflow', 'levo-tuned', 'optiflow'].map((name) => chooseTarget(name));
    const { coverage, counterExample } = checkRandomly({ targets, runs: 2002, seed: 1 });
    expect(counterExample).toBeNull();
    expect(Object.fromEntries(coverage.casesByFamily)).toEqual({ levo: 501, optiflow: 1001, 'levo-tuned': 500 });
    const reached = [...coverage.events].filter(([, { times }]) => times > 0).map(([event]) => event);
    expect(reached.sort()).toEqual(Object.keys(EVENTS).sort());
  });

  it.each(['levo:8-4-8', 'levo-tuned:8-4-8', 'optiflow:64-4', 'superscalar'])(
    'passes on %s, the same for one seed',
    (name) => {
      const check = (seed) => checkRandomly({ targets: [chooseTarget(name)], runs: 40, seed });
      const first = check(2);
      expect(first.counterExample).toBeNull();
      expect(check(2)).toEqual(first);
      expect(check(3).coverage.instructions).not.toBe(first.coverage.instructions);
    },
  );

  it.each(FAMILIES)('varies every parameter of %s but those that the user sets', (family) => {
    const drawn = fc.sample(setups(chooseTarget(family, { 'predictor.kind': 'gshare' })), { numRuns: 300, seed: 1 });
    const { kind } = resolveMachine(family);
    for (const [key, parameter] of Object.entries(kind.parameters)) {
      const values = new Set(drawn.map(({ machine }) => machine.config[key]));
      if (key === 'predictor.kind') expect([...values]).toEqual(['gshare']);
      else if (parameter.type === 'choice') expect(values.size, key).toBe(parameter.choices.length);
      else if (!kind.ignores?.includes(key)) expect(values.size, key).toBeGreaterThan(1);
    }
  });

  it.each(['levo:2-2-2', 'optiflow:8-2'])('changes the order of events on %s with its delays', (machine) => {
    const source = `li a0, 1\n${'addi a0, a0, 1\n'.repeat(8)}`;
    const executions = [0, 1, 2, 3, 6, 7].map((delays) => run(source, machine, delays).counters['core.executions']);
    expect(new Set(executions).size).toBeGreaterThan(1);
  });

  it('shrinks a failure to a few lines and settings', () => {
    const { counterExample } = withFaults(findRule('tag-comparison').faults, () =>
      checkRandomly({ targets: [chooseTarget('levo')], runs: 1000, seed: 1 }),
    );
    expect(counterExample.source.split('\n').length).toBeLessThan(10);
    expect(Object.keys(counterExample.setup.drawn).length).toBeLessThan(8);
  });
});

describe('each check can fail', () => {
  const EQUAL_VALUES = 'li a0, 0\nmul a1, a0, a0\nsd a1, -8(sp)\nmul a2, a1, a1\n';

  it('finds a right register under a wrong tag', () => {
    expect(run(EQUAL_VALUES, 'levo:1-4-1')).toMatchObject({ wrongTag: null, wrongResult: null });
    const verdict = withFaults(findRule('tag-update').faults, () => run(EQUAL_VALUES, 'levo:1-4-1'));
    expect(verdict).toMatchObject({
      wrongTag: expect.stringMatching(/is held under .*, expected time tag/),
      wrongResult: null,
    });
  });

  it('finds a wrong tag on OpTiFlow', () => {
    const verdict = withFaults([replacing(snarfRule, 'tagAfter', (_, __, tag) => tag + 1)], () =>
      run('li a0, 1\nmv a1, a0', 'optiflow:8-2'),
    );
    expect(verdict.wrongTag).toMatch(/a0 is held under time tag 1, expected time tag 0/);
  });

  it('finds a right byte under a wrong tag', () => {
    const source = 'sb zero, -8(sp)\nsb zero, -7(sp)\nlh a0, -8(sp)';
    const verdict = withFaults(findRule('byte-tags').faults, () => run(source, 'levo:1-4-1'));
    expect(verdict).toMatchObject({
      wrongTag: expect.stringMatching(/the byte at .* time tag 1, expected time tag 0/),
      wrongResult: null,
    });
  });

  it.each(['levo:2-2-2', 'optiflow:8-2'])('finds that %s does not converge if every request is refused', (machine) => {
    const verdict = withFaults([replacing(RandomDelays, 'allows', () => false)], () => run(EQUAL_VALUES, machine, 1));
    expect(verdict.wrongResult).toMatch(/did not converge.* the bound is \d+ cycles/);
  });

  it('does not name a squashed station after the instruction that has taken its slot', () => {
    const source = `li s1, 6; li a0, 1
      L0: j L2
      L2: fadd.d fa0, fa0, fa0; addi s1, s1, -1; blez s1, L4; beq a1, a1, L0
      L4: fmv.x.d a1, fa0`;
    const set = { 'levo.redirect': 'selective', 'levo.waitForWriters': true, 'ideal.elements': true };
    const setup = setUp(chooseTarget('levo:3-3-1', { ...set, 'latency.alu': 2, platform: 'modern' }), {}, 3);
    const verdict = withFaults(findRule('relay').faults, () => runCase(assemble(source), setup));
    expect(verdict.wrongResult).toMatch(/time tag 8: a squashed instruction \(disabled/);
  });

  it('reports a crash as a failure of the case', () => {
    const crash = () => {
      throw new Error('boom');
    };
    const verdict = withFaults([replacing(OperandBlock, 'snarf', crash)], () => run(EQUAL_VALUES, 'optiflow:8-2'));
    expect(verdict.wrongResult).toMatch(/the simulator failed in cycle \d+: Error: boom/);
  });
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CommitUnit } from '../../../core/commit/commit-unit.js';
import { assemble } from '../../../guest/riscv/assembler/assemble.js';
import { packagePath } from '../../../simulation/node/files.js';
import { programs } from '../../../tools/verify/programs.js';
import { replacing, withFaults } from '../../../tools/verify/rules/rule.js';
import { rules } from '../../../tools/verify/rules/rules.js';
import { runCase } from '../../../tools/verify/run-case.js';
import { setups } from '../../../tools/verify/setups.js';
import { chooseTarget, targetsFor } from '../../../tools/verify/targets.js';

it('refuses to replace a bound method, which would go on as it was', () => {
  expect(() => replacing(CommitUnit, 'retire', (_, real) => real())).toThrow('retire is a bound method');
});

describe('the rules', { timeout: 300_000 }, () => {
  // Small cases cannot train a value predictor; full-size.test.ts shows that those rules are needed.
  // They take long to meet path-stores, which has its own test beside the disjoint paths.
  it.each(rules.filter(({ name }) => !name.startsWith('switch-') && name !== 'path-stores'))(
    '$name is needed',
    (rule) => {
      const [target] = targetsFor(rule, [chooseTarget(rule.family ?? 'levo')]);
      const holds = (source, setup) => runCase(assemble(source), setup).wrongResult === null;
      const property = fc.property(programs({ about: rule.about }), fc.noBias(setups(target)), holds);
      const { counterexample } = withFaults(rule.faults, () =>
        fc.check(property, { seed: 1, numRuns: 20_000, endOnFailure: true }),
      );
      expect(counterexample).not.toBeNull();

      const [source, setup] = counterexample;
      const broken = withFaults(rule.faults, () => runCase(assemble(source), setup));
      expect(broken.wrongResult).toMatch(/diverged from the reference|did not converge/);
      expect(runCase(assemble(source), setup)).toMatchObject({ wrongTag: null, wrongResult: null });
    },
  );

  it('are all in the manual', () => {
    const manual = readFileSync(packagePath('docs/verification.md'), 'utf8');
    for (const { name, statement } of rules) expect(manual).toContain(`| \`${name}\` | ${statement}`);
  });
});

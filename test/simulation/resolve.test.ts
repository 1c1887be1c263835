import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { configureMachine, parseConfiguration } from '../../simulation/configuration.js';
import { machineKinds } from '../../simulation/machines.js';
import { resolveMachine } from '../../simulation/resolve.js';

describe('machine names', () => {
  test.each([
    'levo',
    'LEVO:8-4-8',
    'levo:8x4x8',
    'Levo: 8 × 4 × 8 ',
    'levo:8–4–8',
    'levo-8-4-8',
    'levo 8X4X8',
    '8x4x8',
  ])('%s is levo:8-4-8', (name) => expect(resolveMachine(name)).toEqual(resolveMachine('levo:8-4-8')));

  test.each([
    ['lveo:8-4-8', 'did you mean levo:8-4-8?'],
    ['pentium4', 'choose from levo, '],
    ['', 'there is no machine ""'],
    ['levo:8-4', 'write it as levo:8-4-8'],
    ['levo:', 'write it as levo:8-4-8'],
    ['levo:8--4-8', 'write it as levo:8-4-8'],
    ['levo:0-4-8', 'levo.groups is 0, out of range; choose from 1 to'],
    ['levo:128-32-64', 'choose a smaller geometry'],
    ['functional:4', 'write it as functional'],
  ])('%j is refused', (name, remedy) => expect(() => resolveMachine(name)).toThrow(remedy));

  test('any text gives a machine whose name reads back, or one short line', () => {
    const families = machineKinds.map(({ name }) => name);
    const piece = fc.oneof(
      fc.constantFrom(...families, ':', '-', 'x', ' ', 'gem5', '__proto__', 'constructor', '\n', '9'.repeat(400)),
      fc.nat(70).map(String),
      fc.string({ unit: 'binary', maxLength: 4 }),
    );
    const near = fc.tuple(fc.constantFrom(...families), fc.array(fc.nat(40), { maxLength: 4 }));
    const names = fc.oneof(
      fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join('')),
      near.map(([family, numbers]) => `${family}:${numbers.join('-')}`),
      piece.map((one) => one.repeat(2000)),
    );
    let accepted = 0;
    const property = fc.property(names, (name) => {
      try {
        const machine = resolveMachine(name);
        expect(resolveMachine(machine.name).config).toEqual(machine.config);
        accepted++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^.{1,600}$/u);
      }
    });
    fc.assert(property, { seed: 10, numRuns: 2000, interruptAfterTimeLimit: 60_000, markInterruptAsFailure: true });
    expect(accepted).toBeGreaterThan(50);
  });
});

describe('configurations', () => {
  test.each(machineKinds)('the defaults and presets of $name are in range, and resolve to themselves', (kind) => {
    for (const name of [kind.name, ...Object.keys(kind.presets ?? {}).map((preset) => `${kind.name}:${preset}`)]) {
      const machine = resolveMachine(name);
      expect(Object.isFrozen(machine.config)).toBe(true);
      expect(resolveMachine(machine.name, machine.config)).toEqual(machine);
    }
  });

  test('the name wins over the file, and overrides over both', () => {
    const { name, config } = resolveMachine(
      'levo:4-4-4',
      { 'levo.columns': 2 },
      { 'levo.groups': 16, 'levo.buses': 3 },
    );
    expect([name, config['levo.buses']]).toEqual(['levo:4-4-2', 3]);
  });

  test("a file's keys win over its own machine, and overrides over them in any spelling", () => {
    const file = parseConfiguration({ machine: 'levo:4-4-4', levo: { groups: 2, Buses: 3 } }, 'file');
    const { name, config } = configureMachine(undefined, { 'levo.buses': 5 }, file);
    expect([name, config['levo.buses']]).toEqual(['levo:2-4-4', 5]);
  });

  test('a derived default follows the geometry unless it is set', () => {
    expect(resolveMachine('levo:4-4-3').config['levo.dee.paths']).toBe(3);
    expect(resolveMachine('levo:4-4-3', { 'levo.dee.paths': 0 }).config['levo.dee.paths']).toBe(0);
  });

  test("another machine's key is checked, and reported as ignored", () => {
    expect(resolveMachine('functional', { 'LEVO.BUS_SPAN': 4 })).toMatchObject({
      config: {},
      ignored: ['levo.busSpan'],
    });
    expect(() => resolveMachine('functional', { 'levo.busSpan': 'wide' })).toThrow('not a count');
  });

  test.each(['__proto__', 'constructor', 'toString'])('%s is no parameter', (key) => {
    const file = parseConfiguration(JSON.parse(`{ "${key}": 1 }`), 'file');
    expect(() => configureMachine(undefined, {}, file)).toThrow('there is no parameter');
  });
});

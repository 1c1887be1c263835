import { expect, test } from 'vitest';
import { runWorkload } from '../support/simulate.js';
import { TECHNIQUES } from './machines.js';

/** An optimisation must leave these alone. After a deliberate change of timing: npx vitest run pins -u */
const CASES = [
  ...['superscalar:64-4', 'superscalar:gem5', 'superscalar:256-64'].map((machine) => [machine, 'none']),
  ...TECHNIQUES.slice(1).map((technique) => ['superscalar:256-8', technique]),
];
const PINNED = ['core.dispatched', 'core.executions', 'core.redirects', 'memory.l1dAccesses', 'cycles.memory'];

test.each(CASES)('%s with technique %s keeps its cycle counts', { timeout: 120_000 }, (machine, technique) => {
  const rows = ['compiler', 'store'].map((name) => {
    const run = runWorkload(name, machine, { 'superscalar.technique': technique }, { skip: 280_000, limit: 15_000 });
    return [name, run.cycles, ...PINNED.map((counter) => run.counters[counter])].join(' ');
  });
  expect(rows).toMatchSnapshot();
});

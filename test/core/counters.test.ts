import { expect, test } from 'vitest';
import { Counters, declareCounters } from '../../core/counters.js';

test('a tally reports each member under its name, added to whatever else has that name', () => {
  const group = declareCounters('fruit', { red: 'Red ones', green: 'Green ones', eaten: 'Eaten ones' });
  const counters = new Counters();
  const byMember = counters.tally(group, { 1: 'red', 2: 'green', 3: 'red' });
  byMember.set([1000, 1, 20, 300]);
  counters.of(group).green += 4000;
  expect(counters.snapshot()).toEqual({ 'fruit.red': 301, 'fruit.green': 4020, 'fruit.eaten': 0 });
});

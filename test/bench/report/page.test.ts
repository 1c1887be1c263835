import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { chart } from '../../../bench/report/chart.js';
import { decimal } from '../../../bench/report/format.js';
import { chartGrid, page } from '../../../bench/report/page.js';
import { harmonicMean, paretoFront, rankCorrelation } from '../../../bench/report/statistics.js';
import { figure, htmlTable, textTable } from '../../../bench/report/table.js';

test("users' text stays text in titles, tables, axes and legends", () => {
  const name = '<img src=x> "a" & 1.2345';
  const plot = { marks: [Plot.barY([{ name, ipc: 1 }], { x: 'name', y: 'ipc', fill: 'name', title: 'name' })] };
  const body = [
    chartGrid([chart({ name: 'c', title: name, series: [name], plot })]),
    htmlTable({ head: [name], rows: [[name]] }),
  ];
  const { document } = parseHTML(page(name, name, body));
  expect(document.querySelector('img')).toBeNull();
  expect(document.querySelector('td').textContent).toBe(name);
  expect([...document.querySelectorAll('svg text')].filter((text) => text.textContent === name)).toHaveLength(2);
});

test('a text table is aligned Markdown', () => {
  expect(
    textTable({
      head: ['name', 'IPC'],
      rows: [
        ['a|b', figure(1.5, decimal)],
        ['c', null],
      ],
    }),
  ).toBe('| name |  IPC |\n| ---- | ---: |\n| a\\|b | 1.50 |\n| c    |      |\n');
});

test('means, rank correlation and the Pareto front', () => {
  expect(harmonicMean([1, 4, 4])).toBe(2);
  expect(rankCorrelation([1, 2, 3], [10, 200, 3000])).toBe(1);
  expect(rankCorrelation([1, 2, 3, 4, 5], [2, 1, 4, 3, 5])).toBeCloseTo(0.8);
  expect(rankCorrelation([1, 2, 3], [7, 7, 1])).toBeCloseTo(-0.866);
  const items = [
    [3, 2],
    [1, 1],
    [2, 3],
    [2, 2],
    [4, 3],
    [5, 4],
  ];
  expect(
    paretoFront(
      items,
      ([cost]) => cost,
      ([, gain]) => gain,
    ),
  ).toEqual([
    [1, 1],
    [2, 3],
    [5, 4],
  ]);
});

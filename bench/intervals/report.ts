import * as Plot from '@observablehq/plot';
import { type Chart, chart } from '../report/chart.js';
import { compact, percent, plural } from '../report/format.js';
import { chartGrid, page, section, tiles } from '../report/page.js';
import { htmlTable } from '../report/table.js';
import { EXACT_INTERVALS, type Histogram } from './histogram.js';
import { SPACES, type Space } from './study.js';
import { type IntervalResults, intervalTables, KIND_NAMES, SPACE_NAMES } from './tables.js';
import { INTERVAL_KINDS, type IntervalKind } from './variables.js';

const MEANINGS: Readonly<Record<IntervalKind, string>> = {
  accessUse: 'From a read back to the last read or write.',
  usefulLifetime: 'From a write to the last read of its value; zero if it is never read.',
  defUse: 'From a read back to the write of its value.',
};

/** The longest interval that the charts show. */
const REACH: Readonly<Record<Space, number>> = { registers: 1 << 10, memory: 1 << 20 };
const DENSITY_REACH: Readonly<Record<Space, number>> = { registers: 32, memory: 128 };

type Curve = readonly [series: string, points: readonly (readonly [x: number, y: number])[]];

const SHARE_AXIS: Plot.ScaleOptions = { domain: [0, 1], tickFormat: '.0%', label: null, grid: true };

function octaves(from: number, to: number, step = 1): number[] {
  return Array.from({ length: Math.floor(Math.log2(to / from) / step) + 1 }, (_, i) => from * 2 ** (i * step));
}

/** Four to the octave while the histogram is exact, and then its own bins. */
function samplePoints(reach: number): number[] {
  const exact = octaves(1, Math.min(reach, EXACT_INTERVALS), 1 / 4).map(Math.round);
  return [...new Set([...exact, ...octaves(1, reach)])];
}

function logAxis(label: string, ticks: number[]): Plot.ScaleOptions {
  const tickFormat = (value: number): string =>
    value % 2 ** 20 === 0 ? `${value >> 20}Mi` : value % 1024 === 0 ? `${value >> 10}Ki` : String(value);
  return { type: 'log', base: 2, label, ticks, tickFormat };
}

function lines(title: string, note: string, curves: readonly Curve[], axes: Plot.PlotOptions, wide = false): Chart {
  const data = curves.flatMap(([series, points], z) =>
    points.filter(([, y]) => Number.isFinite(y)).map(([x, y]) => ({ series, x, y, z })),
  );
  const marks = [
    Plot.line(data, { x: 'x', y: 'y', z: 'z', stroke: 'series', strokeWidth: 1.8 }),
    // A single point draws no line.
    curves[0][1].length < 16 ? Plot.dot(data, { x: 'x', y: 'y', fill: 'series', r: 2.5 }) : null,
  ];
  const name = title.toLowerCase().replace(/\W+/g, '-');
  return chart({
    name,
    title,
    note,
    wide,
    series: [...new Set(curves.map(([series]) => series))],
    plot: { ...axes, marks },
  });
}

function spaceCharts({ studies, all }: IntervalResults, space: Space): Chart[] {
  const title = (text: string): string => `${SPACE_NAMES[space]} ${text}`;
  const cumulative = (histogram: Histogram): Curve[1] =>
    samplePoints(REACH[space]).map((x) => [x, histogram.shareWithin(x)]);
  const density = (histogram: Histogram): Curve[1] => {
    const counts = new Map(histogram.bins());
    return Array.from({ length: DENSITY_REACH[space] + 1 }, (_, x) => [x, (counts.get(x) ?? 0) / histogram.total]);
  };
  const inSegment = (histogram: Histogram): Curve[1] => samplePoints(1024).map((x) => [x, histogram.shareInSegment(x)]);
  const byKind = (points: typeof density): Curve[] =>
    INTERVAL_KINDS.map((kind) => [KIND_NAMES[kind], points(all[space][kind])]);
  const ticks = octaves(1, REACH[space], space === 'memory' ? 2 : 1);
  const distribution = { x: logAxis('Interval of at most (instructions)', ticks), y: SHARE_AXIS };

  return [
    lines(title('intervals: density'), 'The share of each length, over all programs.', byKind(density), {
      x: { label: 'Interval (instructions)' },
      y: { tickFormat: '~%', label: null, grid: true, zero: true },
    }),
    lines(title('intervals: distribution'), 'Over all programs.', byKind(cumulative), distribution),
    ...INTERVAL_KINDS.map((kind) =>
      lines(
        title(KIND_NAMES[kind]),
        MEANINGS[kind],
        studies.map((study) => [study.program, cumulative(study[space][kind])]),
        distribution,
      ),
    ),
    lines(
      title('operands kept within a segment'),
      'Reads that have no filter unit between them and their writer.',
      studies.map((study) => [study.program, inSegment(study[space].defUse)]),
      { x: logAxis('Bus span (issue stations)', octaves(1, 1024)), y: SHARE_AXIS },
    ),
  ];
}

function dataflowChart({ studies, all }: IntervalResults): Chart {
  const windows = all.dataflow.map(({ window }) => window);
  return lines(
    'Dataflow limit of IPC',
    'True dependences alone: one cycle an instruction, perfect prediction, any width.',
    studies.map((study) => [study.program, study.dataflow.map(({ window, ipc }) => [window, ipc])]),
    { x: logAxis('Window (instructions)', windows), y: { label: 'IPC', grid: true, zero: true } },
    true,
  );
}

export function intervalPage(results: IntervalResults): string {
  const { studies, all, spans } = results;
  const span = spans[Math.floor((spans.length - 1) / 2)];
  const headline = SPACES.filter((space) => all[space].defUse.total > 0).flatMap((space) => [
    [
      `${SPACE_NAMES[space]} reads`,
      percent(all[space].defUse.shareInSegment(span)),
      `have their writer in their own segment of ${span} stations`,
    ] as const,
    [
      `${SPACE_NAMES[space]} reads`,
      percent(all[space].accessUse.shareWithin(span)),
      `follow another access within ${span} instructions`,
    ] as const,
  ]);
  return page('Access intervals', `${plural(studies.length, 'program')}, ${compact(all.instructions)} instructions`, [
    tiles(headline),
    section('Registers', chartGrid(spaceCharts(results, 'registers'))),
    section('Memory', chartGrid(spaceCharts(results, 'memory'))),
    section('Parallelism', chartGrid([dataflowChart(results)])),
    intervalTables(results).map((table) => section(table.title, htmlTable(table, { sortable: true }))),
  ]);
}

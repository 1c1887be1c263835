import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Chart, svgFile } from '../report/chart.js';
import { SWEEP_CHARTS, sweepReport } from '../report/sweep-report.js';
import { resultsCsv } from './csv.js';
import { writeDurably } from './disk.js';
import type { SweepResult } from './result.js';

export function writeReport({ page, charts }: { page: string; charts: readonly Chart[] }, folder: string): void {
  for (const chart of charts) writeDurably(join(folder, 'charts', `${chart.name}.svg`), svgFile(chart));
  writeDurably(join(folder, 'report.html'), page);
}

export function writeResults(result: SweepResult, folder: string, heatMap?: readonly string[]): void {
  writeDurably(join(folder, 'results.csv'), resultsCsv(result));
  writeDurably(join(folder, 'results.json'), `${JSON.stringify(result)}\n`);
  // A chart that an earlier study left here, and this one does not draw, would pass for this one's.
  for (const name of SWEEP_CHARTS) rmSync(join(folder, 'charts', `${name}.svg`), { force: true });
  writeReport(sweepReport(result, heatMap), folder);
}

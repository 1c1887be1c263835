import type { Region } from '../../simulation/stats.js';
import { compact, decimal, percent, plural, whole } from '../report/format.js';
import { arithmeticMean, paretoFront } from '../report/statistics.js';
import { type Cell, figure, type Table, textTable, withoutBlankColumns } from '../report/table.js';
import { busLoad, completeDesigns, type Measured, type Ranked, reexecutionRate, type SweepResult } from './result.js';

const BEST_FEW = 8;
const FAILURES_NAMED = 20;

/** The arithmetic mean over a design's programs, or null if its machine lacks the figure. */
export function meanOf({ points }: Ranked, measure: (point: Measured) => number | null): number | null {
  const values = points.map(measure).filter((value) => value !== null);
  return values.length === 0 ? null : arithmeticMean(values);
}

export const transistors = ({ cost }: Ranked): number => cost?.transistors ?? 0;

/** A trace-driven result is no rival to an execution-driven one, so it counts only in a study that has no other. */
export function rivals(designs: readonly Ranked[]): readonly Ranked[] {
  const executed = designs.filter(({ traceDriven }) => !traceDriven);
  return executed.length > 0 ? executed : designs;
}

export function costFront(designs: readonly Ranked[]): Ranked[] {
  return paretoFront(rivals(designs.filter(({ cost }) => cost !== null)), transistors, ({ ipc }) => ipc);
}

function regionText({ startAt, skip, warmup, limit, stopAt }: Region): string {
  const before = [
    startAt && `reaching ${startAt}`,
    skip && `skipping ${whole(skip)}`,
    warmup && `warming up on ${whole(warmup)}`,
  ].filter(Boolean);
  const extent = limit === undefined ? 'measured' : `up to ${plural(limit, 'instruction')} measured`;
  const end = stopAt === undefined ? (limit === undefined ? ' to the end' : '') : ` until ${stopAt}`;
  return before.length === 0 ? extent + end : `${extent}${end}, after ${before.join(' and ')}`;
}

export function describeRegion(regions: readonly Region[]): string {
  const texts = [...new Set(regions.map(regionText))];
  return texts.length === 1 ? texts[0] : 'each program has its own measured region';
}

/** The best designs first; `order` gives each row's place in the study. */
export function designTable(result: SweepResult, most: number): Table & { order: number[] } {
  const { designs } = result;
  const complete = completeDesigns(result);
  const ranked = new Map(complete.map((design) => [design.label, design]));
  const front = new Set(costFront(complete).map(({ label }) => label));
  const ipc = (index: number): number => designs[index].harmonicMeanIpc ?? 0;
  const order = [...designs.keys()].sort((a, b) => ipc(b) - ipc(a)).slice(0, most);
  const rows = order.map((index): Cell[] => {
    const { label, traceDriven, harmonicMeanIpc, stations, cost } = designs[index];
    const design = ranked.get(label);
    return [
      traceDriven ? `${label} (trace-driven)` : label,
      figure(harmonicMeanIpc, decimal),
      figure(stations, whole),
      figure(cost?.transistors, compact),
      front.has(label) ? 'yes' : null,
      figure(design && meanOf(design, reexecutionRate), percent),
      figure(design && meanOf(design, busLoad), percent),
    ];
  });
  return { head: ['Machine', 'Mean IPC', 'Stations', 'Transistors', 'Pareto', 'Re-executed', 'Bus load'], rows, order };
}

export function bestFewText(result: SweepResult): string {
  const complete = result.designs.filter(({ harmonicMeanIpc }) => harmonicMeanIpc !== null).length;
  if (complete === 0) return '';
  const which = complete > BEST_FEW ? `The best ${BEST_FEW} of ${whole(complete)} machines` : 'Machines';
  const table = textTable(withoutBlankColumns(designTable(result, Math.min(complete, BEST_FEW))));
  return `${which} by harmonic-mean IPC on ${plural(result.programs.length, 'program')}:\n\n${table}\n`;
}

/** A line for each run that has an error. */
export function failureLines(runs: readonly { name: string; error?: string }[]): string[] {
  const lines = runs.filter(({ error }) => error !== undefined).map(({ name, error }) => `Failed: ${name}: ${error}`);
  const more = lines.length - FAILURES_NAMED;
  return more > 0 ? [...lines.slice(0, FAILURES_NAMED), `Failed: ${whole(more)} more, named in the results`] : lines;
}

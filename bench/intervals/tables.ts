import { decimal, percent, whole } from '../report/format.js';
import { figure, type Table, textTable } from '../report/table.js';
import type { Histogram } from './histogram.js';
import { combineStudies, type IntervalStudy, SPACES, type Space } from './study.js';
import { INTERVAL_KINDS, type IntervalKind } from './variables.js';

export const KIND_NAMES: Readonly<Record<IntervalKind, string>> = {
  accessUse: 'access-use',
  usefulLifetime: 'useful lifetime',
  defUse: 'def-use',
};

export const SPACE_NAMES: Readonly<Record<Space, string>> = { registers: 'Register', memory: 'Memory' };

export interface IntervalResults {
  readonly studies: readonly IntervalStudy[];
  /** The sum of the studies. */
  readonly all: IntervalStudy;
  /** Bus spans, in issue stations. */
  readonly spans: readonly number[];
}

export function gatherResults(studies: readonly IntervalStudy[], spans: readonly number[]): IntervalResults {
  return { studies, all: combineStudies('all', studies), spans };
}

export interface TitledTable extends Table {
  readonly title: string;
}

export function intervalTables({ studies, all, spans }: IntervalResults): TitledTable[] {
  const listed = studies.length > 1 ? [...studies, all] : studies;
  const distributions: TitledTable = {
    title: 'Intervals of at most so many instructions',
    head: ['interval', 'count', ...spans.map(String)],
    rows: SPACES.flatMap((space) =>
      INTERVAL_KINDS.map((kind) => [
        `${SPACE_NAMES[space].toLowerCase()} ${KIND_NAMES[kind]}`,
        figure(all[space][kind].total, whole),
        ...spans.map((span) => figure(all[space][kind].shareWithin(span), percent)),
      ]),
    ),
  };
  const segments = SPACES.map((space) => ({
    title: `${SPACE_NAMES[space]} operands whose writer is in the reader's segment, by bus span in stations`,
    head: ['program', 'reads', ...spans.map(String)],
    rows: listed.map(({ program, [space]: { defUse } }) => [
      program,
      figure(defUse.total, whole),
      ...spans.map((span) => figure(defUse.shareInSegment(span), percent)),
    ]),
  }));
  const dataflow: TitledTable = {
    title: 'Dataflow limit of IPC, by window in instructions',
    head: ['program', 'instructions', ...all.dataflow.map(({ window }) => String(window))],
    rows: listed.map((study) => [
      study.program,
      figure(study.instructions, whole),
      ...study.dataflow.map(({ ipc }) => figure(ipc, decimal)),
    ]),
  };
  return [distributions, ...segments, dataflow];
}

export function intervalText(results: IntervalResults): string {
  return intervalTables(results)
    .map((table) => `${table.title}\n\n${textTable(table)}`)
    .join('\n');
}

/** A share of nothing is NaN, which JSON writes as null. */
export function intervalJson({ studies, all, spans }: IntervalResults): string {
  const distribution = (histogram: Histogram): object => ({
    total: histogram.total,
    unmatched: histogram.unmatched,
    spans: spans.map((span) => ({
      span,
      within: histogram.shareWithin(span),
      inSegment: histogram.shareInSegment(span),
    })),
    bins: histogram.bins(),
  });
  const describe = (study: IntervalStudy): object => {
    const [registers, memory] = SPACES.map((space) =>
      Object.fromEntries(INTERVAL_KINDS.map((kind) => [kind, distribution(study[space][kind])])),
    );
    return { ...study, registers, memory };
  };
  return `${JSON.stringify({ format: 1, programs: studies.map(describe), all: describe(all) })}\n`;
}

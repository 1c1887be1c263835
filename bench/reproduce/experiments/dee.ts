import { decimal, times } from '../../report/format.js';
import type { Experiment } from '../experiment.js';
import { ipc, mean, speedUp } from '../quantities.js';
import { gain } from '../rules.js';

const GEOMETRIES = ['8-4-8', '16-8-8'];

/** The published IPCs, in the order of the geometries, are from the authors' DEE report. */
const CASES: { name: string; set: Record<string, string | number>; published: number[] }[] = [
  { name: 'single path', set: { 'levo.dee.paths': 0 }, published: [3.2, 4.6] },
  { name: 'first-come', set: { 'levo.dee.policy': 'first-come' }, published: [4.5, 6.1] },
  { name: 'release', set: { 'levo.dee.policy': 'release' }, published: [4.8, 6.4] },
];

export const dee: Experiment = {
  name: 'dee',
  title: 'Disjoint eager execution',
  source: "Khalafi et al. (undated), section III.B, and the authors' DEE report (2002)",
  method:
    'Khalafi et al. give a gain of 45% but no machine, so we take the two geometries of the DEE report, with one DEE ' +
    "column for each mainline column, and judge by the report's better policy, release.",
  variants: GEOMETRIES.flatMap((geometry) =>
    CASES.map(({ name, set }) => ({ label: `${geometry} ${name}`, machine: `levo:${geometry}`, set })),
  ),
  fastLevo: true,
  tables: [
    {
      title: 'IPC, and its change from a single path',
      unit: 'Harmonic-mean IPC',
      format: decimal,
      rows: GEOMETRIES.flatMap((geometry, index) =>
        CASES.map(({ name, published }, step) => ({
          label: `${geometry} ${name}`,
          published: published[index],
          ours: ipc(`${geometry} ${name}`),
          ...(step > 0 && { from: ipc(`${geometry} single path`) }),
        })),
      ),
    },
  ],
  claims: [
    {
      text: 'DEE gains 45%',
      measure: 'mean speed-up of the two geometries',
      published: 1.45,
      ours: mean(GEOMETRIES.map((geometry) => speedUp(`${geometry} release`, `${geometry} single path`))),
      format: times,
      rule: gain(1.45),
    },
  ],
};

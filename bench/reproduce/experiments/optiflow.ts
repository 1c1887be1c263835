import { change, percent, times } from '../../report/format.js';
import type { Experiment, Quantity } from '../experiment.js';
import { combine, largestGap, least, mean, ratio, reexecuted, shareAhead, speedUp } from '../quantities.js';
import { ALWAYS, atLeast, atMost, gain, near } from '../rules.js';

/** Stations and issue width; speed-up (Table 6.5); serial's gain (6.6); re-executions under each policy (6.7). */
const PUBLISHED = [
  { size: '32-2', speedUp: 2.57, serialGain: 0.0043, overlap: 0.396, serial: 0.39 },
  { size: '32-4', speedUp: 2.32, serialGain: 0.0094, overlap: 0.407, serial: 0.397 },
  { size: '64-2', speedUp: 2.45, serialGain: 0.0089, overlap: 0.588, serial: 0.567 },
  { size: '64-4', speedUp: 2.2, serialGain: 0.0087, overlap: 0.593, serial: 0.586 },
  { size: '128-2', speedUp: 2.22, serialGain: 0.0147, overlap: 0.817, serial: 0.806 },
  { size: '128-4', speedUp: 2.0, serialGain: 0.0048, overlap: 0.834, serial: 0.827 },
  { size: '128-8', speedUp: 1.99, serialGain: 0.0096, overlap: 0.862, serial: 0.845 },
];
const POLICIES = ['overlap', 'serial'] as const;

const overBaseline = (size: string): Quantity => speedUp(`${size} overlap`, `${size} superscalar`);
const serialGain = (size: string): Quantity =>
  combine([speedUp(`${size} serial`, `${size} overlap`)], ([by]) => by - 1);
const speedUps = PUBLISHED.map(({ size }) => overBaseline(size));
const [small, medium, large] = ['32-4', '64-4', '128-4'].map((size) => reexecuted(`${size} overlap`));

export const optiflow: Experiment = {
  name: 'optiflow',
  title: 'OpTiFlow against a superscalar',
  source: 'Morano (2007), Tables 6.5 to 6.7',
  method:
    'Seven sizes, each with both re-execution policies, beside a superscalar of the same window and issue width. ' +
    "The paper's baseline was SimpleScalar MASE; ours is this project's superscalar, with OpTiFlow's caches, predictor and latencies.",
  variants: PUBLISHED.flatMap(({ size }) => [
    { label: `${size} superscalar`, machine: `superscalar:${size}`, like: `optiflow:${size}` },
    ...POLICIES.map((policy) => ({
      label: `${size} ${policy}`,
      machine: `optiflow:${size}`,
      set: { 'optiflow.reexecution': policy },
    })),
  ]),
  tables: [
    {
      title: 'Speed-up over the superscalar (Table 6.5)',
      unit: 'Ratio of harmonic-mean IPC',
      format: times,
      rows: PUBLISHED.map((row) => ({ label: row.size, published: row.speedUp, ours: overBaseline(row.size) })),
    },
    {
      title: 'Gain of the serial policy over overlap (Table 6.6)',
      unit: 'Change in harmonic-mean IPC',
      format: change,
      rows: PUBLISHED.map((row) => ({ label: row.size, published: row.serialGain, ours: serialGain(row.size) })),
    },
    ...POLICIES.map((policy) => ({
      title: `Re-executions, ${policy} policy (Table 6.7)`,
      unit: 'Of committed instructions',
      format: percent,
      rows: PUBLISHED.map((row) => ({
        label: row.size,
        published: row[policy],
        ours: reexecuted(`${row.size} ${policy}`),
      })),
    })),
  ],
  claims: [
    {
      text: 'OpTiFlow is 1.99 to 2.57 times as fast as a superscalar',
      measure: 'mean speed-up of the seven sizes',
      published: 2.25,
      ours: mean(speedUps),
      format: times,
      rule: gain(2.25),
    },
    {
      text: 'OpTiFlow is the faster at every size',
      measure: 'sizes at which it is',
      published: 1,
      ours: shareAhead(speedUps),
      format: percent,
      rule: ALWAYS,
    },
    {
      text: 'Re-executions grow with the window',
      measure: 'the smaller rise, from 32-4 to 64-4 to 128-4',
      published: 0.834 / 0.593,
      ours: least([ratio(medium, small), ratio(large, medium)]),
      format: times,
      rule: atLeast(1.1, 1.01),
    },
    {
      text: 'Re-executions are 40.7%, 59.3% and 83.4% on those three',
      measure: 'their mean',
      published: 0.611,
      ours: mean([small, medium, large]),
      format: percent,
      rule: near(0.611),
    },
    {
      text: 'The two re-execution policies are within 1.5%',
      measure: 'largest difference in IPC',
      published: 0.0147,
      ours: largestGap(PUBLISHED.map(({ size }) => [serialGain(size), 0])),
      format: percent,
      rule: atMost(0.015, 0.05),
    },
  ],
};

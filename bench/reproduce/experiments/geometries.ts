import { decimal, times } from '../../report/format.js';
import type { Experiment } from '../experiment.js';
import { correlation, ipc, mean, speedUp } from '../quantities.js';
import { atLeast, gain, near } from '../rules.js';

const PUBLISHED = {
  '4-4-8': 2.71,
  '8-4-4': 3.66,
  '8-4-8': 3.98,
  '8-4-12': 4.15,
  '12-4-8': 4.25,
  '16-4-8': 4.31,
  '8-4-16': 4.23,
  '8-8-8': 4.69,
  '8-12-8': 4.94,
  '8-16-8': 4.96,
  '16-8-8': 4.85,
  '32-8-8': 5.17,
};

const rows = Object.entries(PUBLISHED).map(([label, published]) => ({ label, published, ours: ipc(label) }));
const ipcs = rows.map(({ ours }) => ours);

export const geometries: Experiment = {
  name: 'geometries',
  title: 'Twelve Levo geometries',
  source: 'Morano (2007), Table 10.4',
  method: 'Sharing groups a column, stations a group and columns, with the parameters of Tables 10.2 and 10.3.',
  variants: rows.map(({ label }) => ({ label, machine: `levo:${label}` })),
  fastLevo: true,
  tables: [{ title: 'IPC by geometry (Table 10.4)', unit: 'Harmonic-mean IPC', format: decimal, rows }],
  claims: [
    {
      text: 'The twelve geometries reach an IPC of 2.71 to 5.17',
      measure: 'mean of the twelve',
      published: 4.325,
      ours: mean(ipcs),
      format: decimal,
      rule: near(4.325),
    },
    {
      text: 'They rank as in Table 10.4',
      measure: "Spearman's rank correlation",
      ours: correlation(ipcs, Object.values(PUBLISHED)),
      format: decimal,
      rule: atLeast(0.8, 0.5),
    },
    {
      text: 'The largest is nearly twice as fast as the smallest',
      measure: '32-8-8 over 4-4-8',
      published: 5.17 / 2.71,
      ours: speedUp('32-8-8', '4-4-8'),
      format: times,
      rule: gain(5.17 / 2.71),
    },
  ],
};

import { decimal, percent, times } from '../../report/format.js';
import type { Experiment } from '../experiment.js';
import { ipc, programsAhead, speedUp } from '../quantities.js';
import { ALWAYS, gain, near } from '../rules.js';

const LEVO = 'Levo 8-4-8';
const BASELINE = 'superscalar 256-64';

export const levo: Experiment = {
  name: 'levo',
  title: 'Levo against a superscalar',
  source: 'Morano (2007), Figure 10.7',
  method:
    'Both have 256 stations, can issue 64 instructions a cycle, and share the caches, predictor and latencies of Table 10.2. ' +
    "The paper's baseline was SimpleScalar MASE; ours is this project's superscalar.",
  variants: [
    { label: BASELINE, machine: 'superscalar:256-64', like: 'levo:8-4-8' },
    { label: LEVO, machine: 'levo:8-4-8' },
  ],
  fastLevo: true,
  tables: [
    {
      title: 'IPC (Figure 10.7)',
      unit: 'Harmonic-mean IPC',
      format: decimal,
      rows: [
        { label: BASELINE, published: 1.96, ours: ipc(BASELINE) },
        { label: LEVO, published: 3.98, ours: ipc(LEVO), from: ipc(BASELINE) },
      ],
    },
  ],
  claims: [
    {
      text: 'Levo 8-4-8 reaches an IPC of 3.98',
      measure: 'harmonic mean',
      published: 3.98,
      ours: ipc(LEVO),
      format: decimal,
      rule: near(3.98),
    },
    {
      text: 'Levo is twice as fast as a superscalar of its size',
      measure: 'ratio of harmonic means',
      published: 2.03,
      ours: speedUp(LEVO, BASELINE),
      format: times,
      rule: gain(2.03),
    },
    {
      text: 'Levo is the faster on every program',
      measure: 'programs on which it is',
      published: 1,
      ours: programsAhead(LEVO, BASELINE),
      format: percent,
      rule: ALWAYS,
    },
  ],
};

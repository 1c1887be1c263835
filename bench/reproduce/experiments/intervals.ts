import { percent } from '../../report/format.js';
import type { Claim, Experiment, Quantity, Row } from '../experiment.js';
import { largestGap } from '../quantities.js';
import { atMost } from '../rules.js';

interface Share extends Row {
  readonly published: number;
}

function share(name: string, kind: string, length: number, published: number): Share {
  const ours: Quantity = (findings) => findings.within(kind, length);
  return { label: `${name} within ${length}`, published, ours };
}

const REGISTERS = [
  share('access-use', 'registers.accessUse', 10, 0.85),
  share('access-use', 'registers.accessUse', 20, 0.95),
  share('useful lifetime', 'registers.usefulLifetime', 10, 0.75),
  share('useful lifetime', 'registers.usefulLifetime', 20, 0.85),
  share('def-use', 'registers.defUse', 10, 0.6),
  share('def-use', 'registers.defUse', 20, 0.7),
];

const MEMORY = [share('access-use', 'memory.accessUse', 100, 0.55), share('def-use', 'memory.defUse', 100, 0.3)];

function claim(text: string, shares: readonly Share[]): Claim {
  const ours = largestGap(shares.map(({ ours, published }) => [ours, published]));
  const format = (gap: number): string => `${(100 * gap).toFixed(1)} points`;
  return { text, measure: `largest gap of the ${shares.length} percentages`, ours, format, rule: atMost(0.1, 0.2) };
}

export const intervals: Experiment = {
  name: 'intervals',
  title: 'Access intervals',
  source: 'Morano (2007), chapter 9',
  method:
    'Distances in dynamic instructions, on the interpreter, with the intervals of all programs added together. ' +
    'The published shares are the round figures of the text; for memory, those of its conclusions.',
  variants: [],
  intervalLengths: [10, 20, 100],
  tables: [
    { title: 'Register intervals', unit: 'Share of intervals', format: percent, rows: REGISTERS },
    { title: 'Memory intervals', unit: 'Share of intervals', format: percent, rows: MEMORY },
  ],
  claims: [
    claim('Most register intervals are within 10 or 20 instructions', REGISTERS),
    claim('55% of loads follow an access, and 30% a store, within 100 instructions', MEMORY),
  ],
};

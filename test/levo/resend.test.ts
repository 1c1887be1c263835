import { expect, test } from 'vitest';
import { resflow } from '../support/cli.js';

const SOURCE = `li s1, 5
  addi a0, a0, 1
loop:
  addi s1, s1, -1
  andi t1, s1, 1
  beqz t1, .+8
  addiw a1, s1, 100
  bgtz s1, loop`;

const SETTINGS = [
  'levo.targets.entries=1',
  'levo.waitForWriters=false',
  'latency.alu=2',
  'predictor.kind=gshare',
  'predictor.historyBits=1',
];

test('a branch that is disabled for a moment still answers a request to resend its target', { timeout: 60_000 }, () => {
  const settings = SETTINGS.flatMap((setting) => ['--set', setting]);
  const args = ['verify', '-', '-m', 'levo-tuned:3-8-1', '--delays', '1', ...settings];
  expect(resflow(args, { input: SOURCE }).status).toBe(0);
});

import { describe, expect, test } from 'vitest';
import { resflow } from '../support/cli.js';
import { kernelsAreMissing, measureKernel } from '../support/kernels.js';
import { missing, testProgram, toolsFor } from '../support/toolchain.js';

/** IPC of whole runs on gem5 24.0.0.1. RESFLOW_SLICE=0 runs all four, and otherwise only the shortest is. */
const GEM5_IPC = { jpeg: 1.559, deflate: 1.542, script: 1.696, containers: 2.191 };
const names = Object.keys(GEM5_IPC).slice(0, process.env.RESFLOW_SLICE === '0' ? undefined : 1);

describe.skipIf(missing(...names.flatMap(toolsFor)))('superscalar:gem5 against gem5', () => {
  test.each(names)('the IPC of %s is within 10%', { timeout: 600_000 }, (name) => {
    const { stderr } = resflow(['run', testProgram(name), '-m', 'superscalar:gem5', '--no-check']);
    const ipc = Number(stderr.match(/IPC +([\d.]+)/)?.[1]);
    expect(Math.abs(ipc / GEM5_IPC[name] - 1)).toBeLessThan(0.1);
  });
});

test.skipIf(kernelsAreMissing())('a new line costs its fetch a cycle, as in gem5', { timeout: 120_000 }, () => {
  // gem5 takes 397,689 cycles for 30,000 turns, and chain shows 37,177 to be start-up. Six units alone need 11 a turn.
  expect(measureKernel('parallel', 'superscalar:gem5').cyclesPerTurn).toBeCloseTo(12, 1);
});

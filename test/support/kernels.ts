import { describe, expect, test } from 'vitest';
import type { Settings } from '../../simulation/resolve.js';
import { runWorkload } from './simulate.js';
import { missing, testProgram, toolsFor } from './toolchain.js';

/** Each loop of kernels.c: where its steady state is, and the instructions in one turn of it. */
const KERNELS = {
  /** 32 dependent additions, the counter and the branch. */
  chain: { skip: 20_000, instructions: 34, turns: 500 },
  /** 64 additions in eight chains, the counter and the branch. */
  parallel: { skip: 20_000, instructions: 66, turns: 300 },
  /** A load of the pointer that the last load gave, from a line not seen before; the counter and the branch. */
  chase: { skip: 560_000, instructions: 3, turns: 1000 },
  /** A load, a branch on a coin toss, two instructions half of the time, and three more. */
  hammock: { skip: 420_000, instructions: 6, turns: 3000 },
} as const;

export type Kernel = keyof typeof KERNELS;

export const kernelsAreMissing = () => missing(...toolsFor('kernels'));

/** Runs a loop with the checker on, and gives its cycles for each turn. */
export function measureKernel(kernel: Kernel, machine: string, set: Settings = {}) {
  const { skip, instructions, turns } = KERNELS[kernel];
  const limit = instructions * turns;
  const stats = runWorkload(testProgram('kernels'), machine, set, { args: [kernel], skip, warmup: limit / 2, limit });
  return { ...stats, turns, cyclesPerTurn: stats.cycles / turns };
}

export interface KernelCost {
  readonly kernel: Kernel;
  readonly machine: string;
  readonly set?: Settings;
  /** Cycles for each turn: a figure, to be met within 2%, or bounds. */
  readonly cycles: number | readonly [number, number];
  /** The arithmetic. */
  readonly because: string;
}

export function describeKernels(costs: readonly KernelCost[]): void {
  describe.skipIf(kernelsAreMissing())('a turn of a loop of kernels.c costs what paper says', () => {
    test.each(costs)('$kernel on $machine: $because', { timeout: 120_000 }, ({ kernel, machine, set, cycles }) => {
      const [least, most] = typeof cycles === 'number' ? [0.98 * cycles, 1.02 * cycles] : cycles;
      const { cyclesPerTurn, stop } = measureKernel(kernel, machine, set);
      expect(stop).toBe('limit');
      expect(cyclesPerTurn).toBeGreaterThanOrEqual(least);
      expect(cyclesPerTurn).toBeLessThanOrEqual(most);
    });
  });
}

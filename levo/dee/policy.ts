import { type Entry, entries } from '../fetch/stream.js';
import type { LevoConfig } from '../parameters.js';

/** Which near branches get a disjoint path, and for how long they keep it. */
export interface DeePolicy {
  wants(branch: Entry): boolean;
  /** Column shifts after which a path is freed even though its branch is unresolved. */
  readonly lifetime: number;
}

/**
 * The static-tree heuristic takes every prediction to be as good as any other, so the earliest branches are the
 * likeliest to matter and take whatever paths are free.
 */
const spawning: Record<LevoConfig['levo.dee.spawn'], DeePolicy['wants']> = {
  'static-tree': () => true,
  confidence: (branch) => entries.doubtful[branch] !== 0,
};

export function chooseDeePolicy(config: LevoConfig): DeePolicy {
  const releases = config['levo.dee.policy'] === 'release';
  return {
    wants: spawning[config['levo.dee.spawn']],
    lifetime: releases ? config['levo.dee.releaseShifts'] : Number.POSITIVE_INFINITY,
  };
}

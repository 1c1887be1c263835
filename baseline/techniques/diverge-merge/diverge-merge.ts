import type { Hints } from '../../../core/predict/hints.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import type { Stages } from '../../core/stages.js';
import type { PredicationPolicy, Region } from '../predication/policy.js';
import { predicationStages } from '../predication/stages.js';
import { obtainHints } from '../profile/profiler.js';

/** The diverge-merge processor (Kim et al. 2006): a doubtful branch is predicated up to where it usually merges. */
class DivergeMergePolicy implements PredicationPolicy {
  readonly straightThrough = false;
  readonly trains = true;
  readonly restarts: boolean;
  private readonly regions = new Map<number, Region>();

  constructor(
    private readonly parts: Parts,
    hints: Hints,
  ) {
    const { config } = parts;
    this.restarts = config['superscalar.divergeMerge.restart'];
    for (const { pc, merges, reach } of hints.branches) {
      if (merges.length === 0) continue;
      this.regions.set(pc, {
        merges: merges.slice(0, config['superscalar.divergeMerge.points']),
        reach: config['superscalar.divergeMerge.earlyExit'] ? reach : Infinity,
      });
    }
  }

  choose({ slot, instruction }: Operation): Region | null {
    return this.parts.branches.confident(slot) ? null : (this.regions.get(instruction.pc) ?? null);
  }
}

export function divergeMergeStages(parts: Parts): Stages {
  const hints = obtainHints(parts);
  return { ...predicationStages(parts, new DivergeMergePolicy(parts, hints)), hints };
}

import type { Instruction } from '../../../core/isa/instruction.js';
import type { BranchHint } from '../../../core/predict/hints.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import type { Stages } from '../../core/stages.js';
import { usesHints } from '../parameters.js';
import type { PredicationPolicy, Region } from '../predication/policy.js';
import { predicationStages } from '../predication/stages.js';
import { findHammock, type Hammock } from '../profile/control-flow.js';
import { obtainHints } from '../profile/profiler.js';

/** Dynamic hammock predication (Klauser et al. 1998a): short forward branches become predicates. */
class HammockPolicy implements PredicationPolicy {
  readonly straightThrough = true;
  readonly restarts = false;
  readonly trains: boolean;
  private readonly byConfidence: boolean;
  /** The marks that a compiler would leave, made as each branch is first met. */
  private readonly marks = new Map<number, Region | null>();

  constructor(
    private readonly parts: Parts,
    private readonly profile: ReadonlyMap<number, BranchHint> | undefined,
  ) {
    this.trains = parts.config['superscalar.hammock.train'];
    this.byConfidence = parts.config['superscalar.hammock.selection'] === 'confidence';
  }

  choose({ slot, instruction }: Operation): Region | null {
    if (this.byConfidence && this.parts.branches.confident(slot)) return null;
    let region = this.marks.get(instruction.pc);
    if (region === undefined) {
      region = this.mark(instruction);
      this.marks.set(instruction.pc, region);
    }
    return region;
  }

  private mark(branch: Instruction): Region | null {
    const { config, context } = this.parts;
    const hammock = findHammock(context.guest, branch, config['superscalar.hammock.size']);
    if (hammock === null || (this.profile && !this.pays(hammock, this.profile.get(branch.pc)))) return null;
    return { merges: [hammock.join], reach: Infinity };
  }

  /** Holds the instructions that predication would waste against those that mispredictions do. */
  private pays({ thenSize, elseSize }: Hammock, hint: BranchHint | undefined): boolean {
    const { config, memory } = this.parts;
    if (elseSize !== 0 && thenSize <= config['superscalar.hammock.smallArm']) return true;
    if (hint === undefined) return false;
    const penalty = memory.fetchLatency + config['fetch.stages'] + 2 + config['superscalar.redirectDelay'];
    const predicating = hint.taken * thenSize + (hint.executed - hint.taken) * elseSize;
    const speculating = hint.mispredicted * penalty * config['superscalar.width'];
    return predicating < config['superscalar.hammock.costRatio'] * speculating;
  }
}

export function hammockStages(parts: Parts): Stages {
  const hints = usesHints(parts.config) ? obtainHints(parts) : undefined;
  const profile = hints && new Map(hints.branches.map((hint) => [hint.pc, hint]));
  return { ...predicationStages(parts, new HammockPolicy(parts, profile)), hints };
}

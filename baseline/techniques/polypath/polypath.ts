import type { Counts } from '../../../core/counters.js';
import { Kind } from '../../../core/isa/instruction.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import type { Recovery } from '../../core/recovery.js';
import { copyMap } from '../../core/renamer.js';
import type { Stages } from '../../core/stages.js';
import { polypathCounters } from '../counters.js';
import { MultipathDispatch, MultipathExecution, MultipathRecovery, MultipathRetirement } from '../multipath/stages.js';
import { PolypathFetch } from './fetch.js';
import { Paths } from './paths.js';

class PolypathDispatch extends MultipathDispatch {
  declare protected readonly contexts: Paths;

  protected override enterOnPath(operation: Operation): void {
    const { contexts: paths } = this;
    const { slot } = operation;
    const { map } = paths.of[slot];
    this.parts.renamer.map = map;
    this.place(operation);
    this.schedule(operation);
    if (paths.unresolved[slot] !== 0) copyMap(map, paths.child[slot].map);
  }
}

class PolypathExecution extends MultipathExecution {
  declare protected readonly contexts: Paths;

  /** A fork is reported whichever way it went, since one side must go. */
  protected override verify(control: Operation): void {
    if (this.contexts.unresolved[control.slot] !== 0) this.parts.reports.add(control, control);
    else super.verify(control);
  }
}

class PolypathRecovery extends MultipathRecovery {
  constructor(
    parts: Parts,
    private readonly polypathFetch: PolypathFetch,
    private readonly paths: Paths,
  ) {
    super(parts, polypathFetch, paths);
  }

  override restart(): void {
    super.restart();
    this.paths.rebuildMap(this.paths.all[0]);
  }

  /** Only the culprit's own path and its descendants are discarded. */
  protected override recover(culprit: Operation): void {
    const { paths } = this;
    const { slot, instruction } = culprit;
    if (paths.unresolved[slot] !== 0) {
      paths.resolve(culprit);
      return;
    }
    const isLoad = instruction.kind === Kind.Load;
    const valid = paths.valid[slot];
    const direction = paths.direction[slot];
    const { holes } = paths;
    this.announceRedirect(culprit);
    culprit.followedNext = culprit.nextPc;
    paths.cut(this.parts.queue.positionOf(culprit) + (isLoad ? 0 : 1), valid, direction);
    this.chargeSquash(paths.holes - holes);
    paths.trimFrontEnd();
    const path = paths.start(valid, direction);
    this.polypathFetch.launch(path, isLoad ? instruction.pc : culprit.nextPc);
    paths.rebuildMap(path);
  }
}

class PolypathRetirement extends MultipathRetirement {
  private readonly counts: Counts<typeof polypathCounters>;

  constructor(
    parts: Parts,
    recovery: Recovery,
    private readonly paths: Paths,
  ) {
    super(parts, recovery, paths);
    this.counts = parts.context.counters.of(polypathCounters);
  }

  protected override train(control: Operation): void {
    const { counts, paths } = this;
    const bit = paths.bits[control.slot];
    super.train(control);
    if (bit !== 0) {
      paths.freeBit(bit);
      counts.forks++;
      if (control.nextPc !== control.predictedNext) counts.savedFlushes++;
    } else if (!this.parts.branches.confident(control.slot)) counts.refusedForks++;
  }
}

/** Selective eager execution on PolyPath (Klauser et al. 1998b): both directions of a doubtful branch, never merged. */
export function polypathStages(parts: Parts): Stages {
  const paths = new Paths(parts);
  const fetch = new PolypathFetch(parts, paths);
  const recovery = new PolypathRecovery(parts, fetch, paths);
  return {
    fetch,
    dispatch: new PolypathDispatch(parts, paths),
    execution: new PolypathExecution(parts, paths),
    recovery,
    retirement: new PolypathRetirement(parts, recovery, paths),
  };
}

import { Outcome } from '../../../core/commit/commit-unit.js';
import type { Counts } from '../../../core/counters.js';
import { Kind } from '../../../core/isa/instruction.js';
import { type Operation, ZERO } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import type { Recovery } from '../../core/recovery.js';
import { copyMap } from '../../core/renamer.js';
import { UNKNOWN } from '../../core/signal.js';
import type { Stages } from '../../core/stages.js';
import { predicationCounters } from '../counters.js';
import { Fate } from '../multipath/contexts.js';
import { MultipathDispatch, MultipathExecution, MultipathRecovery, MultipathRetirement } from '../multipath/stages.js';
import { type Episode, Episodes, Side } from './episodes.js';
import { PredicatedFetch } from './fetch.js';
import type { PredicationPolicy } from './policy.js';

class PredicatedDispatch extends MultipathDispatch {
  declare protected readonly contexts: Episodes;

  protected override enterOnPath(operation: Operation): void {
    const { contexts: episodes } = this;
    const { renamer } = this.parts;
    const main = renamer.map;
    episodes.renaming = episodes.of[operation.slot];
    if (episodes.fate[operation.slot] === Fate.Select) {
      this.enterSelect(operation, episodes.renaming);
      return;
    }
    if (episodes.sideOf(operation) === Side.Second) renamer.map = episodes.alternate;
    this.place(operation);
    this.schedule(operation);
    renamer.map = main;
    if (episodes.begunBy(operation) !== null) copyMap(main, episodes.alternate);
  }

  /** A select needs the predicate, and then only the input that it chooses. */
  private enterSelect(select: Operation, episode: Episode | null): void {
    const { renamer, scheduler } = this.parts;
    const { alternate } = this.contexts;
    const { destination } = select.instruction;
    renamer.rename(select);
    select.source2 = alternate[destination];
    select.doneAt = UNKNOWN;
    alternate[destination] = select.destination;
    scheduler.insert(select, episode === null ? select.source1 : episode.predicate, ZERO, ZERO);
  }
}

class PredicatedExecution extends MultipathExecution {
  /** Those whose branches have issued in this cycle. */
  private readonly resolved: Episode[] = [];
  private count = 0;

  constructor(
    parts: Parts,
    private readonly episodes: Episodes,
    private readonly fetch: PredicatedFetch,
  ) {
    super(parts, episodes);
  }

  /** A predicate is a result like any other: what waits for it may issue in the next cycle. */
  override step(): boolean {
    const issued = super.step();
    for (let at = 0; at < this.count; at++) this.resolve(this.resolved[at]);
    this.count = 0;
    return issued;
  }

  override issue(operation: Operation): boolean {
    if (this.episodes.fate[operation.slot] !== Fate.Select) return super.issue(operation);
    const { scheduler, clock } = this.parts;
    if (!this.units.claim(Kind.Alu, clock.now)) return false;
    scheduler.release(operation);
    this.finish(operation, clock.now + this.units.latency[Kind.Alu], operation.source1.low, operation.source1.high);
    return true;
  }

  protected override verify(control: Operation): void {
    const episode = this.episodes.begunBy(control);
    if (episode === null) super.verify(control);
    else this.resolved[this.count++] = episode;
  }

  /** The six exit cases of Kim et al. (2006). */
  private resolve(episode: Episode): void {
    const { fetch, parts } = this;
    const { fork } = episode;
    const winner = fork.nextPc === episode.firstNext ? Side.First : Side.Second;
    if (fetch.open !== episode) {
      fork.followedNext = fork.nextPc;
      this.episodes.settle(episode, winner, fork.nextPc === fork.predictedNext ? 'mergedRight' : 'mergedWrong');
    } else if (fetch.side === winner) fetch.keepSide(episode, winner === Side.First ? 'firstRight' : 'secondWrong');
    else if (winner === Side.First)
      fetch.dropSecondSide(episode, 'secondRight', parts.config['superscalar.redirectDelay']);
    else {
      fetch.keepSide(episode, 'firstWrong');
      parts.reports.add(fork, fork);
    }
  }
}

class PredicatedRecovery extends MultipathRecovery {
  declare protected readonly contexts: Episodes;

  override restart(): void {
    super.restart();
    this.contexts.renaming = null;
  }

  protected override recover(culprit: Operation): void {
    super.recover(culprit);
    this.contexts.rebuildMaps();
  }
}

class PredicatedRetirement extends MultipathRetirement {
  private readonly counts: Counts<typeof predicationCounters>;

  constructor(
    parts: Parts,
    recovery: Recovery,
    private readonly episodes: Episodes,
    private readonly policy: PredicationPolicy,
  ) {
    super(parts, recovery, episodes);
    this.counts = parts.context.counters.of(predicationCounters);
  }

  protected override retire(operation: Operation): Outcome {
    const fate = this.episodes.fate[operation.slot];
    if (fate === Fate.False) this.counts.falseOperations++;
    if (fate !== Fate.Select) return super.retire(operation);
    this.counts.selects++;
    this.parts.renamer.commit(operation);
    return Outcome.Continue;
  }

  protected override train(control: Operation): void {
    const { policy, counts } = this;
    const { slot, instruction, nextPc } = control;
    const exit = this.episodes.exits[slot];
    if (exit !== null) {
      counts.episodes++;
      counts[exit]++;
    }
    if (exit === null || !policy.straightThrough) super.train(control);
    else this.parts.branches.trainHidden(slot, nextPc !== instruction.fallThrough, policy.trains);
  }
}

/** Dynamic predication: both sides of a branch are renamed and executed, and selects join their registers. */
export function predicationStages(parts: Parts, policy: PredicationPolicy): Stages {
  const episodes = new Episodes(parts);
  const fetch = new PredicatedFetch(parts, episodes, policy);
  const recovery = new PredicatedRecovery(parts, fetch, episodes);
  return {
    fetch,
    dispatch: new PredicatedDispatch(parts, episodes),
    execution: new PredicatedExecution(parts, episodes, fetch),
    recovery,
    retirement: new PredicatedRetirement(parts, recovery, episodes, policy),
  };
}

import { FetchUnit } from '../../../core/fetch/fetch-unit.js';
import { Kind, REGISTERS } from '../../../core/isa/instruction.js';
import type { Operation } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { Fate, placeholder } from '../multipath/contexts.js';
import { type Episode, type Episodes, type Exit, Side } from './episodes.js';
import type { PredicationPolicy, Region } from './policy.js';

const SELECTS = Array.from({ length: REGISTERS }, (_, register) => {
  const select = placeholder(Kind.Alu);
  select.source1 = register;
  select.destination = register;
  return select;
});

/** Fetches one side of a chosen branch up to the merge point, then the other, then a select for each register written. */
export class PredicatedFetch extends FetchUnit<Operation> {
  /** The episode whose sides have not merged yet, and the side being fetched. */
  open: Episode | null = null;
  side = Side.First;
  private readonly written = new Uint8Array(REGISTERS);

  constructor(
    parts: Parts,
    private readonly episodes: Episodes,
    private readonly policy: PredicationPolicy,
  ) {
    super(parts.config, parts.context, parts.queue, parts.memory, parts.branches);
  }

  override restart(): void {
    this.open = null;
    super.restart();
  }

  override redirect(entry: Operation, nextPc: number): void {
    this.reopenAt(entry);
    super.redirect(entry, nextPc);
    this.arrive();
  }

  override refetch(entry: Operation): void {
    this.reopenAt(entry);
    super.refetch(entry);
  }

  /** Ends the open episode as if the side being fetched had been predicted. */
  keepSide(episode: Episode, exit: Exit): void {
    this.episodes.settle(episode, this.side, exit);
    this.open = null;
  }

  /** Ends the open episode in favour of its first side, and goes on from where that stopped. */
  dropSecondSide(episode: Episode, exit: Exit, delay: number): void {
    this.episodes.settle(episode, Side.First, exit);
    this.open = null;
    episode.fork.followedNext = episode.firstNext;
    this.episodes.trimFrontEnd();
    this.turn(this.queue.fetched, episode.merge);
    this.stalledUntil = this.clock.now + 1 + delay;
  }

  protected override turn(position: number, pc: number): void {
    this.episodes.forgetFrom(position);
    super.turn(position, pc);
  }

  protected override room(): number {
    return Math.min(super.room(), this.episodes.ringRoom());
  }

  protected override follow(entry: Operation): void {
    const { open, episodes } = this;
    const bit = open === null ? 0 : open.bit;
    episodes.label(entry, bit, this.side === Side.Second ? bit : 0, Fate.Live);
    episodes.of[entry.slot] = open;
    episodes.exits[entry.slot] = null;
    if (entry.instruction.kind === Kind.Branch) this.branch(entry);
    else super.follow(entry);
    this.arrive();
  }

  /** After a merge the history is the second side's, as in Kim et al. (2006). */
  protected override isOnPath(entry: Operation): boolean {
    const { episodes } = this;
    const episode = episodes.of[entry.slot];
    if (episodes.isDead(entry)) return false;
    if (episodes.isGuarded(entry)) return episodes.sideOf(entry) === (episode === this.open ? this.side : Side.Second);
    return !this.policy.straightThrough || (episode === null && episodes.exits[entry.slot] === null);
  }

  private branch(entry: Operation): void {
    const { open, policy } = this;
    const { target, fallThrough } = entry.instruction;
    const predicted = this.predict(entry);
    const mayBegin = open === null ? this.episodes.hasFreeBit() : policy.restarts && this.side === Side.First;
    const region = mayBegin && target !== fallThrough ? policy.choose(entry) : null;
    if (region !== null && policy.straightThrough) {
      entry.predictedNext = predicted;
      entry.followedNext = fallThrough;
      this.pc = fallThrough;
    } else this.take(entry, predicted);
    if (region !== null) this.begin(entry, region);
  }

  private begin(fork: Operation, region: Region): void {
    const { target, fallThrough } = fork.instruction;
    if (this.open !== null) this.keepSide(this.open, 'restarts');
    const episode = this.episodes.begin(fork);
    episode.region = region;
    episode.firstNext = fork.followedNext;
    episode.secondNext = fork.followedNext === target ? fallThrough : target;
    this.open = episode;
    this.side = Side.First;
  }

  /** Acts if the next address ends a side. */
  private arrive(): void {
    const { open, queue } = this;
    if (open === null || this.halted) return;
    if (this.side === Side.First) {
      if (!open.region.merges.includes(this.pc)) return;
      open.merge = this.pc;
      open.secondPosition = queue.fetched;
      open.fork.followedNext = open.secondNext;
      this.side = Side.Second;
      this.pc = open.secondNext;
      if (!this.policy.straightThrough) this.repairHistory();
    }
    if (this.pc === open.merge) this.injectSelects(open);
    else if (queue.fetched - open.secondPosition > open.region.reach) this.dropSecondSide(open, 'earlyExits', 0);
  }

  private injectSelects(episode: Episode): void {
    const { queue, episodes, written } = this;
    const end = queue.fetched;
    const { arrivesAt } = queue.at(end - 1);
    written.fill(0);
    for (let position = episode.position + 1; position < end; position++) {
      const { destination } = queue.at(position).instruction;
      if (destination < 0 || written[destination] !== 0) continue;
      written[destination] = 1;
      const select = queue.append(SELECTS[destination], arrivesAt);
      episodes.label(select, 0, 0, Fate.Select);
      episodes.of[select.slot] = episode;
    }
    this.open = null;
  }

  /** Fetch is about to be turned round at this operation, and takes up the side that it is on. */
  private reopenAt(entry: Operation): void {
    const { episodes } = this;
    const episode = episodes.isGuarded(entry) ? episodes.of[entry.slot] : null;
    this.open = episode;
    this.side = episodes.sideOf(entry);
    if (episode !== null) episode.fork.followedNext = this.side === Side.First ? episode.firstNext : episode.secondNext;
  }
}

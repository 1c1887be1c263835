import type { Counts } from '../../../core/counters.js';
import { type Operation, ZERO } from '../../core/operation.js';
import type { Parts } from '../../core/parts.js';
import { copyMap, type RenameMap } from '../../core/renamer.js';
import { Signal, UNKNOWN } from '../../core/signal.js';
import type { predicationCounters } from '../counters.js';
import { Contexts, Fate } from '../multipath/contexts.js';
import type { Region } from './policy.js';

export enum Side {
  First,
  Second,
}

/** How an episode ended, by the name of its counter. */
export type Exit = Exclude<keyof Counts<typeof predicationCounters>, 'episodes' | 'selects' | 'falseOperations'>;

/** One unresolved branch, the two sides fetched after it, and the selects after those. They are adjacent in the ring. */
export class Episode {
  fork: Operation;
  position = 0;
  region: Region = { merges: [], reach: 0 };
  firstNext = 0;
  secondNext = 0;
  /** Where the second side begins in the ring, and the merge point that the first one reached. */
  secondPosition = 0;
  merge = 0;
  live = false;
  /** Its selects wait for this. It never comes: settling the episode takes them off it. */
  readonly predicate = new Signal();

  constructor(
    readonly bit: number,
    placeholder: Operation,
  ) {
    this.fork = placeholder;
    this.predicate.readyAt = UNKNOWN;
  }
}

/**
 * The episodes in flight. The first side renames in the main map and the second in `alternate`, a copy made at the
 * branch; a select writes both.
 */
export class Episodes extends Contexts {
  /** For each slot, the unsettled episode that it is part of. */
  readonly of: (Episode | null)[];
  /** For each slot, how the episode that it began ended. */
  readonly exits: (Exit | null)[];
  readonly alternate: RenameMap;
  /** The episode that rename has got to. */
  renaming: Episode | null = null;
  private readonly all: Episode[];

  constructor(parts: Parts) {
    super(parts);
    const { queue, renamer, config } = parts;
    this.of = queue.entries.map(() => null);
    this.exits = queue.entries.map(() => null);
    this.alternate = renamer.map.slice();
    this.all = Array.from({ length: config['superscalar.tags'] }, (_, tag) => new Episode(1 << tag, queue.at(0)));
  }

  begin(fork: Operation): Episode {
    const episode = this.all[31 - Math.clz32(this.takeBit())];
    episode.live = true;
    episode.fork = fork;
    episode.position = this.parts.queue.positionOf(fork);
    this.of[fork.slot] = episode;
    return episode;
  }

  /** The unsettled episode that this operation began. */
  begunBy(operation: Operation): Episode | null {
    const episode = this.of[operation.slot];
    return episode?.fork === operation ? episode : null;
  }

  isGuarded({ slot }: Operation): boolean {
    return this.valid[slot] !== 0;
  }

  sideOf({ slot }: Operation): Side {
    return this.direction[slot] === 0 ? Side.First : Side.Second;
  }

  /** One side becomes ordinary instructions and the other false ones, and the selects learn what to copy. */
  settle(episode: Episode, winner: Side, exit: Exit): void {
    const { queue, scheduler, renamer } = this.parts;
    for (let position = episode.position; position < queue.fetched; position++) {
      const operation = queue.at(position);
      if (this.of[operation.slot] !== episode) break;
      this.of[operation.slot] = null;
      if (this.isGuarded(operation)) {
        if (this.sideOf(operation) === winner) this.label(operation, 0, 0, Fate.Live);
        else this.kill(position, Fate.False);
      } else if (this.fate[operation.slot] === Fate.Select && position < queue.dispatched) {
        if (winner === Side.Second) operation.source1 = operation.source2;
        scheduler.remove(operation);
        scheduler.insert(operation, operation.source1, ZERO, ZERO);
      }
    }
    if (this.renaming === episode) {
      if (winner === Side.Second) copyMap(this.alternate, renamer.map);
      this.renaming = null;
    }
    this.exits[episode.fork.slot] = exit;
    this.end(episode);
    this.announceResolution();
  }

  /** Ends the episodes whose branches are at `position` or later. */
  forgetFrom(position: number): void {
    for (const episode of this.all) if (episode.live && episode.position >= position) this.end(episode);
  }

  /** After a flush, works the two maps out again from what is left in the window. */
  rebuildMaps(): void {
    const { queue, renamer } = this.parts;
    const { map } = renamer;
    copyMap(renamer.committed, map);
    this.renaming = null;
    for (let position = queue.head; position < queue.dispatched; position++) {
      const operation = queue.at(position);
      const { destination } = operation.instruction;
      this.renaming = this.of[operation.slot];
      if (this.begunBy(operation) !== null) copyMap(map, this.alternate);
      if (destination < 0 || this.isDead(operation)) continue;
      const second = this.sideOf(operation) === Side.Second;
      if (!second) map[destination] = operation.destination;
      if (second || this.fate[operation.slot] === Fate.Select) this.alternate[destination] = operation.destination;
    }
  }

  private end(episode: Episode): void {
    episode.live = false;
    this.freeBit(episode.bit);
  }
}

import { NO_TARGET } from '../filters/predicate-filter.js';
import type { FetchUnit } from './fetch/fetch-unit.js';
import type { Fetched } from './fetch/stream.js';
import type { Parts } from './parts.js';
import type { Segment } from './window/segment.js';
import type { LevoStation } from './window/station.js';

/**
 * Turns a branch's outcome into predicates where its target is in the window. Where it is not, the branch goes on
 * enabling the fetched path, and is marked astray until it redirects fetch or changes its mind.
 */
export class Steering {
  /** With ideal fetch the predictions are the truth, and no outcome on a stale operand is acted upon. */
  private readonly heedsOutcomes: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly fetch: FetchUnit,
  ) {
    this.heedsOutcomes = !parts.config['ideal.fetch'];
  }

  /** The station's execution has ended, with a `nextPc` other than the one that it follows. */
  executed(station: LevoStation): void {
    if (station.pinned || (!this.heedsOutcomes && station.entry.onPath)) return;
    station.follows = station.nextPc;
    this.steer(station);
  }

  /** The branch has lost its disjoint path, and takes up any outcome that it was holding back. */
  unpin(branch: LevoStation): void {
    if (branch.executed && branch.nextPc !== branch.follows) this.executed(branch);
  }

  /** Works out afresh where the station hands control, and has it tell the stations below. */
  steer(station: LevoStation): void {
    const { target } = station;
    this.aim(station);
    if (station.target !== target) this.parts.predication?.review(station);
  }

  /** The same without the telling, for a segment whose predicates are about to be preset. */
  aim(station: LevoStation): void {
    const { entry, follows } = station;
    const reachable = entry.predicated && follows !== entry.fetchedNext && follows === entry.instruction.target;
    station.target = reachable ? this.nameTarget(entry) : NO_TARGET;
    station.handsTo = station.target === NO_TARGET ? entry.fetchedNext : follows;
    this.markAstray(station);
  }

  /** The scheme's name for the target of a predicated branch, or `NO_TARGET` if the window will not hold it. */
  nameTarget(branch: Fetched): number {
    const { predication, stream } = this.parts;
    const { target } = branch.instruction;
    const entry = stream.find(branch.serial, target);
    const serial = entry === null ? this.fetch.promise(target) : entry.serial;
    return serial < 0 || predication === null ? NO_TARGET : predication.nameTarget(target, serial, entry);
  }

  /** Sets a segment's predicates, and those of the filter unit below, as they would converge. */
  preset(segment: Segment): void {
    const { predication, clock, hopDelay } = this.parts;
    if (predication === null) return;
    for (const bank of segment.banks) {
      bank.predicating = 0;
      bank.resending = 0;
    }
    predication.preset(segment);
    segment.bottom.predicates.review(clock.now + hopDelay);
  }

  private markAstray(station: LevoStation): void {
    if (station.executions !== 0 && station.nextPc !== station.handsTo) station.bank.astray |= station.bit;
    else station.bank.astray &= ~station.bit;
  }
}

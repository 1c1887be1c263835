import { Spent } from '../core/clock.js';
import { isControl } from '../core/isa/instruction.js';
import type { BranchUnit } from '../core/predict/branch-unit.js';
import type { Dee } from './dee/dee.js';
import type { Dispatch } from './dispatch.js';
import type { FetchUnit } from './fetch/fetch-unit.js';
import { serialAfter } from './fetch/stream.js';
import type { Parts } from './parts.js';
import { chooseRedirectPolicy, type RedirectPolicy } from './redirect-policy.js';
import type { Steering } from './steering.js';
import type { LastValuePredictor } from './value-prediction/last-value.js';
import type { LevoBank } from './window/bank.js';
import type { Segment } from './window/segment.js';
import type { LevoStation } from './window/station.js';

/** Acts on branches that went against the window: switches to their disjoint path, or squashes and redirects fetch. */
export class Recovery {
  /** Why the window is empty, if it is. */
  refilling = Spent.Fetch;
  readonly policy: RedirectPolicy;
  private readonly acts: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly fetch: FetchUnit,
    private readonly branches: BranchUnit,
    private readonly steering: Steering,
    private readonly dispatch: Dispatch,
    private readonly dee: Dee,
    private readonly values: LastValuePredictor | null,
  ) {
    this.policy = chooseRedirectPolicy(parts.config, parts.window);
    this.acts = !parts.config['ideal.fetch'];
  }

  /** Returns whether any branch was ready to act. */
  step(): boolean {
    const { window } = this.parts;
    let any = false;
    for (let at = window.first; at < window.end && this.acts; at++) {
      for (let bank: LevoBank | null = window.segments[at].firstBank; bank !== null; bank = bank.next) {
        if (bank.astray === 0) continue;
        for (let bits = bank.astray & bank.enabled & ~bank.unfinished(); bits !== 0; bits &= bits - 1) {
          const station = bank.oldest(bits);
          if (!this.policy.isReady(station)) continue;
          any = true;
          if (station.pinned) {
            this.dee.resolveAgainst(station);
            break;
          }
          if (!this.isOnChain(station)) continue;
          this.redirect(station);
          return true;
        }
      }
    }
    return any;
  }

  /** Empties the window and starts again from the architected state, after a serial instruction or a signal. */
  restart(): void {
    const { window, guest, stream } = this.parts;
    this.dee.freeFrom(0);
    for (let at = window.first; at < window.end; at++) this.discard(window.segments[at], 0);
    window.resize(0);
    window.headUnit.restart(guest.hart.registers);
    this.branches.rewindToCommitted();
    this.fetch.turn(stream.fetched, guest.hart.pc);
    this.refilling = Spent.Serial;
  }

  /**
   * Follows the chain of addresses from the head. A branch off it is enabled only because a predicate has not
   * reached it yet, and must not squash the target that an older branch is handing control to.
   */
  private isOnChain(branch: LevoStation): boolean {
    const { window, guest } = this.parts;
    let { pc } = guest.hart;
    for (let at = window.first; ; at++) {
      const { stations, count } = window.segments[at];
      for (let row = 0; row < count; row++) {
        const station = stations[row];
        if (station === branch) return station.pc === pc;
        if (station.pc === pc) pc = station.handsTo;
      }
    }
  }

  private redirect(branch: LevoStation): void {
    const { window, core, observer } = this.parts;
    const { segment, entry } = branch;
    const column = window.columnOf(segment);
    const age = window.ageOf(column);
    const nextSerial = serialAfter(entry.serial, 1);
    core.redirects++;
    observer?.redirect(branch);
    this.dee.freeFrom(age);

    const position = window.first + age * window.segmentsPerColumn + column.segments.indexOf(segment);
    for (let at = position; at < window.end; at++)
      this.discard(window.segments[at], at === position ? branch.tag + 1 : 0);
    // Squashed stations of the branch's own segment stay to relay; the segments below it are simply emptied.
    for (let row = branch.tag + 1; row < segment.count; row++) segment.stations[row].squash();
    segment.count = branch.tag + 1;
    segment.bottom.disconnect();
    window.resize(age + 1);

    entry.fetchedNext = branch.nextPc;
    entry.redirected = true;
    this.fetch.turn(nextSerial, branch.nextPc);
    this.retrace(position);
    this.steering.preset(segment);
    for (let at = position + 1; at < window.end; at++) this.dispatch.load(window.segments[at], nextSerial, 0);
    this.refilling = Spent.Redirect;
  }

  /** Repairs the predictor's history along the surviving chain, and lets branches find that their target is gone. */
  private retrace(last: number): void {
    const { window, guest } = this.parts;
    const { branches, steering } = this;
    let { pc } = guest.hart;
    branches.rewindToCommitted();
    for (let at = window.first; at <= last; at++) {
      const { stations, count } = window.segments[at];
      for (let row = 0; row < count; row++) {
        const station = stations[row];
        const ends = at === last && row === count - 1;
        if (ends) station.follows = station.nextPc;
        if (ends || (station.pc !== pc && station.handsTo !== station.entry.fetchedNext)) steering.steer(station);
        if (station.pc !== pc) continue;
        pc = station.handsTo;
        if (isControl(station.kind)) branches.retrace(station.entry.slot, station.instruction, pc);
      }
    }
  }

  private discard(segment: Segment, firstRow: number): void {
    const { core, observer } = this.parts;
    const { values } = this;
    const first = Math.max(firstRow, segment.retired);
    core.squashed += segment.count - first;
    if (observer === null && values === null) return;
    for (let row = first; row < segment.count; row++) {
      observer?.leave(segment.stations[row], 'squashed');
      values?.leave(segment.stations[row], false);
    }
  }
}

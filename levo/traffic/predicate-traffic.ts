import { NONE } from '../../core/arena/handle.js';
import { bound } from '../../core/bound.js';
import { isLater } from '../../core/clock.js';
import { Snarf } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { Lane } from '../../fabric/lane.js';
import { otherSender } from '../../fabric/sender.js';
import { unitPredicates } from '../../filters/predicate-filter.js';
import type { Parts } from '../parts.js';
import { PredicateTransfer, type Predication } from '../predication/predication.js';
import { banks, LevoBank } from '../window/bank.js';
import { predicates, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import { LevoStation } from '../window/station.js';

/** Predicate transfers on the buses of one segment. What they say is the predication scheme's business. */
export class PredicateTraffic {
  private readonly transfer = new PredicateTransfer();

  constructor(
    private readonly parts: Parts,
    private readonly scheme: Predication,
  ) {}

  /**
   * A station whose target table overflowed asks every branch that last named it to speak again. What a branch holds
   * now is no guide: it may change back before it has said so.
   */
  backward(segment: Segment): void {
    const { buses, filters, observer, clock, hopDelay } = this.parts;
    for (const bank of segment.banks) {
      for (let bits = banks.resending[bank]; bits !== 0; bits &= bits - 1) {
        const station = StationBank.oldest(bank, bits);
        const pc = stations.pc[station];
        if (!buses.grant(Lane.BackwardPredicate, stations.group[station], station)) continue;
        buses.counts.predicateRequests++;
        observer?.request(segment, 'predicate', station, pc, null);
        predicates.overflowed[station] = 0;
        LevoStation.wantResend(station, false);
        this.askBranches(segment, segment.forkRow, stations.tag[station], pc);
        if (segment.forkRow >= 0) this.askBranches(segment.home, 0, segment.forkRow, pc);
        if (unitPredicates.sentTarget[segment.top] === pc) filters.predicates.resend(segment.top, clock.now + hopDelay);
      }
    }
  }

  private askBranches(segment: Segment, from: number, to: number, target: number): void {
    for (let row = Math.max(from, 0); row < to; row++) {
      const station = segment.stations[row];
      if (predicates.sentTarget[station] !== target) continue;
      predicates.asked[station] = 1;
      this.scheme.review(station);
    }
  }

  forward(segment: Segment): void {
    const { buses, filters, clock } = this.parts;
    const { scheme, transfer } = this;
    const { top, firstBank } = segment;
    // Only what was wanted as the phase began may go, so that a change travels one bus a cycle.
    if (!buses.inSecondRound)
      for (let bank = firstBank; bank !== NONE; bank = banks.next[bank]) LevoBank.takePredicateBids(bank);
    if (
      segment.forkRow < 0 &&
      unitPredicates.due[top] !== 0 &&
      !isLater(unitPredicates.dueAt[top], clock.now) &&
      buses.grant(Lane.ForwardPredicate, 0, otherSender(top))
    ) {
      filters.predicates.send(top);
      scheme.sendFromFilter(top, transfer);
      this.broadcast(segment, NONE);
    }
    for (let bank = firstBank; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = banks.predicateBids[bank]; (bits & banks.predicating[bank]) !== 0; bits &= bits - 1) {
        if (buses.topology.free(Lane.ForwardPredicate) === 0) return;
        bits &= banks.predicating[bank];
        const station = StationBank.oldest(bank, bits);
        if (!buses.grant(Lane.ForwardPredicate, stations.group[station], station)) continue;
        scheme.send(station, transfer);
        this.broadcast(segment, station);
      }
    }
  }

  private broadcast(segment: Segment, sender: Station): void {
    const { tag } = this.transfer;
    this.parts.buses.counts.predicateForwards++;
    this.parts.observer?.predicateForward(segment, sender, this.transfer);
    this.deliver(segment, tag + 1);
    for (let path = segment.listeners(); path !== null; path = path.nextPath) {
      if (path.isCopy && path.hears(tag)) this.deliver(path, path.forkRow);
    }
  }

  private readonly deliver = bound((segment: Segment, firstRow: number): void => {
    const { scheme, transfer } = this;
    const { filters, observer, clock, hopDelay, counts } = this.parts;
    let flips = 0;
    for (let row = firstRow; row < segment.count; row++) {
      const station = segment.stations[row];
      const heldTag = predicates.tag[station];
      const outcome = scheme.snoop(station, transfer);
      flips += +(outcome === Snarf.Changed);
      if (observer !== null) observer.predicateSnooped(station, outcome, heldTag);
    }
    if (segment.home === segment) counts.predicateFlips += flips;
    scheme.snoopAtFilter(segment, transfer);
    const passed = filters.predicates.review(segment.bottom, clock.now + hopDelay);
    observer?.predicateAtFilter(segment, passed);
  });
}

import { Lane } from '../../fabric/topology.js';
import type { Parts } from '../parts.js';
import { PredicateTransfer, type Predication } from '../predication/predication.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';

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
    const { buses, observer, clock, hopDelay } = this.parts;
    for (const bank of segment.banks) {
      for (let bits = bank.resending; bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        if (!buses.grant(Lane.BackwardPredicate, station.group, station)) continue;
        buses.counts.predicateRequests++;
        observer?.request(segment, 'predicate', station, station.pc, null);
        station.predicate.overflowed = false;
        station.wantResend(false);
        this.askBranches(segment, segment.forkRow, station.tag, station.pc);
        if (segment.forkRow >= 0) this.askBranches(segment.home, 0, segment.forkRow, station.pc);
        const filter = segment.top.predicates;
        if (filter.sentTarget === station.pc) filter.resend(clock.now + hopDelay);
      }
    }
  }

  private askBranches(segment: Segment, from: number, to: number, target: number): void {
    for (let row = Math.max(from, 0); row < to; row++) {
      const station = segment.stations[row];
      if (station.predicate.sentTarget !== target) continue;
      station.predicate.asked = true;
      this.scheme.review(station);
    }
  }

  forward(segment: Segment): void {
    const { buses, clock } = this.parts;
    const { scheme, transfer } = this;
    const filter = segment.top.predicates;
    // Only what was wanted as the phase began may go, so that a change travels one bus a cycle.
    for (const bank of segment.banks) bank.contending = bank.predicating;
    if (
      segment.forkRow < 0 &&
      filter.due &&
      filter.readyAt <= clock.now &&
      buses.grant(Lane.ForwardPredicate, 0, segment.top)
    ) {
      filter.send();
      scheme.sendFromFilter(filter, transfer);
      this.broadcast(segment, null);
    }
    for (const bank of segment.banks) {
      for (let bits = bank.contending; (bits & bank.predicating) !== 0; bits &= bits - 1) {
        if (buses.topology.isFull(Lane.ForwardPredicate)) return;
        bits &= bank.predicating;
        const station = bank.oldest(bits);
        if (!buses.grant(Lane.ForwardPredicate, station.group, station)) continue;
        scheme.send(station, transfer);
        this.broadcast(segment, station);
      }
    }
  }

  private broadcast(segment: Segment, sender: LevoStation | null): void {
    const { tag } = this.transfer;
    this.parts.buses.counts.predicateForwards++;
    this.parts.observer?.predicateForward(segment, sender, this.transfer);
    this.deliver(segment, tag + 1);
    for (let path = segment.nextListener(segment, tag); path !== null; path = segment.nextListener(path, tag)) {
      this.deliver(path, path.forkRow);
    }
  }

  private deliver(segment: Segment, firstRow: number): void {
    const { scheme, transfer } = this;
    const { observer, clock, hopDelay, counts } = this.parts;
    for (let row = firstRow; row < segment.count; row++) {
      const station = segment.stations[row];
      const { enabled } = station;
      const heldTag = station.predicate.tag;
      const outcome = scheme.snoop(station, transfer);
      if (station.enabled !== enabled && segment.home === segment) counts.predicateFlips++;
      if (observer !== null) observer.predicateSnooped(station, outcome, heldTag);
    }
    scheme.snoopAtFilter(segment, transfer);
    const passed = segment.bottom.predicates.review(clock.now + hopDelay);
    observer?.atFilter(segment, passed);
  }
}

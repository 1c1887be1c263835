import { FILTER_TAG, Snarf, snarfRule } from '../../core/station/snarf-rule.js';
import { NO_TARGET, type PredicateFilter } from '../../filters/predicate-filter.js';
import { serialsBetween } from '../fetch/stream.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';
import type { PredicateTransfer, Predication } from './predication.js';

const PREDICATE = 'predicate';
const INVALIDATE = 'invalidate';

function isInDomain(serial: number, domainEnd: number): boolean {
  return domainEnd !== NO_TARGET && serialsBetween(serial, domainEnd) > 0;
}

/**
 * Predication by the closest enabled previous branch (Khalafi et al., section II.C): a station is disabled if it lies
 * in the domain of that branch. Only taken branches speak, and they name their target by its place in the window.
 */
export class ClosestBranchPredication implements Predication {
  readonly tracker = null;

  nameTarget(_address: number, serial: number): number {
    return serial;
  }

  preset(segment: Segment): void {
    let domainEnd = segment.top.predicates.sentTarget;
    let branchTag = FILTER_TAG;
    for (let tag = 0; tag < segment.count; tag++) {
      const station = segment.stations[tag];
      const block = station.predicate;
      block.reset(true, branchTag);
      block.domainEnd = domainEnd;
      station.enable(!isInDomain(station.entry.serial, domainEnd));
      if (station.liveTarget() === NO_TARGET) continue;
      domainEnd = station.target;
      branchTag = tag;
      block.markSent(false, domainEnd);
    }
    this.holdAtFilter(segment, branchTag, domainEnd);
  }

  review(station: LevoStation): void {
    station.enable(!isInDomain(station.entry.serial, station.predicate.domainEnd));
    station.wantPredicateBus(station.liveTarget() !== station.predicate.sentTarget);
  }

  /** A branch that is no longer enabled and taken hands its followers over to its own closest branch. */
  send(station: LevoStation, transfer: PredicateTransfer): void {
    const block = station.predicate;
    block.markSent(false, station.liveTarget());
    if (block.sentTarget === NO_TARGET) {
      transfer.set(INVALIDATE, station.tag, true, block.domainEnd);
      transfer.replacement = block.tag;
    } else {
      transfer.set(PREDICATE, station.tag, false, block.sentTarget);
    }
    station.wantPredicateBus(false);
  }

  sendFromFilter(filter: PredicateFilter, transfer: PredicateTransfer): void {
    transfer.set(PREDICATE, FILTER_TAG, filter.sentThrough, filter.sentTarget);
  }

  snoop(station: LevoStation, transfer: PredicateTransfer): Snarf {
    const block = station.predicate;
    if (!snarfRule.accepts(transfer.tag, block.tag)) return Snarf.Ignored;
    const wasEnabled = station.enabled;
    block.tag = this.closestAfter(transfer);
    block.domainEnd = transfer.target;
    this.review(station);
    return station.enabled === wasEnabled ? Snarf.Equal : Snarf.Changed;
  }

  snoopAtFilter(segment: Segment, transfer: PredicateTransfer): void {
    if (!snarfRule.accepts(transfer.tag, segment.bottom.predicates.throughTag)) return;
    this.holdAtFilter(segment, this.closestAfter(transfer), transfer.target);
  }

  private closestAfter(transfer: PredicateTransfer): number {
    return transfer.kind === INVALIDATE ? transfer.replacement : transfer.tag;
  }

  private holdAtFilter(segment: Segment, tag: number, domainEnd: number): void {
    const open = isInDomain(segment.endSerial(), domainEnd);
    segment.bottom.predicates.preset(!open, tag, open ? domainEnd : NO_TARGET, tag);
  }
}

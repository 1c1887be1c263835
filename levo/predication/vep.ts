import { FILTER_TAG, Snarf } from '../../core/station/snarf-rule.js';
import { NO_TARGET, type PredicateFilter } from '../../filters/predicate-filter.js';
import { type Fetched, serialsBetween } from '../fetch/stream.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';
import type { PredicateTransfer, Predication } from './predication.js';
import type { TrackingBuffer } from './tracking-buffer.js';

const PREDICATE = 'predicate';
const WITH_CANCELLING = 'predicate and cancelling predicate';

function isSource(station: LevoStation): boolean {
  return station.entry.predicated || station.entry.join;
}

/**
 * Veiled explicit predication (Uht et al. 2001, section 3.1.7). Dispatch gives each station the address of its
 * predicate: the closest branch or branch target before it. A branch sends p = not taken x p_in, and to its target
 * the cancelling predicate cp = taken x p_in; a target sends p_in + cp. Stations match addresses, not closeness.
 */
export class VeiledPredication implements Predication {
  constructor(readonly tracker: TrackingBuffer) {}

  nameTarget(_address: number, serial: number, entry: Fetched | null): number {
    return entry === null || entry.join ? serial : NO_TARGET;
  }

  preset(segment: Segment): void {
    let { sentThrough: through, sentTarget: target } = segment.top.predicates;
    let address = FILTER_TAG;
    let cancelledBy = FILTER_TAG;
    for (let tag = 0; tag < segment.count; tag++) {
      const station = segment.stations[tag];
      const block = station.predicate;
      block.reset(through, address);
      if (target === station.entry.serial) {
        if (station.entry.join) block.sources.push(cancelledBy);
        target = NO_TARGET;
      }
      station.enable(block.isEnabled());
      if (!isSource(station)) continue;
      address = tag;
      through = station.fallsThrough();
      block.markSent(through, station.liveTarget());
      if (block.sentTarget === NO_TARGET) continue;
      target = block.sentTarget;
      cancelledBy = tag;
    }
    segment.bottom.predicates.preset(through, address, target, cancelledBy);
  }

  review(station: LevoStation): void {
    const block = station.predicate;
    station.enable(block.isEnabled());
    const changed = station.fallsThrough() !== block.sentThrough || station.liveTarget() !== block.sentTarget;
    station.wantPredicateBus(isSource(station) && changed);
  }

  send(station: LevoStation, transfer: PredicateTransfer): void {
    const block = station.predicate;
    block.markSent(station.fallsThrough(), station.liveTarget());
    transfer.set(
      station.entry.predicated ? WITH_CANCELLING : PREDICATE,
      station.tag,
      block.sentThrough,
      block.sentTarget,
    );
    station.wantPredicateBus(false);
  }

  sendFromFilter(filter: PredicateFilter, transfer: PredicateTransfer): void {
    transfer.set(WITH_CANCELLING, FILTER_TAG, filter.sentThrough, filter.sentTarget);
  }

  snoop(station: LevoStation, transfer: PredicateTransfer): Snarf {
    const block = station.predicate;
    const wasEnabled = station.enabled;
    const addressed = transfer.tag === block.tag;
    const cancels = station.entry.join && transfer.target === station.entry.serial;
    if (addressed) block.through = transfer.through;
    block.removeSource(transfer.tag);
    if (cancels) block.sources.push(transfer.tag);
    this.review(station);
    return station.enabled !== wasEnabled ? Snarf.Changed : addressed || cancels ? Snarf.Equal : Snarf.Ignored;
  }

  snoopAtFilter(segment: Segment, transfer: PredicateTransfer): void {
    const filter = segment.bottom.predicates;
    const { tag, target } = transfer;
    const leaves = target !== NO_TARGET && serialsBetween(segment.endSerial(), target) >= 0;
    if (tag === filter.throughTag) filter.through = transfer.through;
    filter.setTarget(tag, leaves ? target : NO_TARGET);
  }
}

import { FILTER_TAG, Snarf, snarfRule } from '../../core/station/snarf-rule.js';
import { NO_TARGET, type PredicateFilter } from '../../filters/predicate-filter.js';
import type { LevoCounts } from '../counters.js';
import type { Segment } from '../window/segment.js';
import type { LevoStation } from '../window/station.js';
import type { PredicateTransfer, Predication } from './predication.js';
import type { Replacement } from './replacement.js';

const FALL_THROUGH = 'fall-through';
const TARGET = 'target';
const INVALIDATION = 'invalidation';

/**
 * Execution-time predication (Morano 2002; 2007, chapter 7). A branch broadcasts its fall-through predicate and its
 * target's address; a station is enabled by the closest fall-through predicate, or by any branch that names it.
 */
export class TargetPredication implements Predication {
  readonly tracker = null;

  constructor(
    private readonly entries: number,
    private readonly replace: Replacement,
    private readonly counts: LevoCounts,
  ) {}

  nameTarget(address: number): number {
    return address;
  }

  preset(segment: Segment): void {
    let { sentThrough: through, sentTarget: target } = segment.top.predicates;
    let throughTag = FILTER_TAG;
    let targetTag = FILTER_TAG;
    for (let tag = 0; tag < segment.count; tag++) {
      const station = segment.stations[tag];
      const block = station.predicate;
      block.reset(through, throughTag);
      let enabled = through;
      if (target !== NO_TARGET && target === station.pc) {
        block.sources.push(targetTag);
        target = NO_TARGET;
        enabled = true;
      }
      station.enable(enabled);
      if (!enabled || (through && station.target === NO_TARGET)) continue;
      target = station.target;
      through = target === NO_TARGET;
      throughTag = targetTag = tag;
      block.markSent(through, target);
    }
    segment.bottom.predicates.preset(through, throughTag, target, targetTag);
  }

  review(station: LevoStation): void {
    const block = station.predicate;
    station.enable(block.isEnabled());
    station.wantPredicateBus(block.claims || this.hasNews(station));
    // A target that did not fit may still be live, so a disabled station cannot be sure until it has asked.
    station.wantResend(block.overflowed && !station.enabled);
  }

  /** A station that has never spoken stays silent for as long as it would only repeat what it hears. */
  private hasNews(station: LevoStation): boolean {
    const block = station.predicate;
    const heard = block.hasSent ? block.sentThrough : block.through;
    return block.asked || station.fallsThrough() !== heard || station.liveTarget() !== block.sentTarget;
  }

  send(station: LevoStation, transfer: PredicateTransfer): void {
    const block = station.predicate;
    if (this.hasNews(station)) {
      block.markSent(station.fallsThrough(), station.liveTarget());
      transfer.set(station.entry.predicated ? TARGET : FALL_THROUGH, station.tag, block.sentThrough, block.sentTarget);
    } else {
      block.claims = false;
      transfer.set(INVALIDATION, station.tag, false, station.pc);
    }
    this.review(station);
  }

  sendFromFilter(filter: PredicateFilter, transfer: PredicateTransfer): void {
    transfer.set(TARGET, FILTER_TAG, filter.sentThrough, filter.sentTarget);
  }

  snoop(station: LevoStation, transfer: PredicateTransfer): Snarf {
    const block = station.predicate;
    const { tag } = transfer;
    const wasEnabled = station.enabled;
    let taken = transfer.target === station.pc;
    if (transfer.kind === INVALIDATION) {
      if (taken) this.invalidate(station, tag);
    } else {
      if (snarfRule.accepts(tag, block.tag)) {
        block.tag = snarfRule.tagAfter(tag, block.tag, transfer.through !== block.through);
        block.through = transfer.through;
        taken = true;
      }
      if (block.sources.length !== 0) block.removeSource(tag);
      if (transfer.target === station.pc && tag >= block.invalidatedAt) this.takeTarget(station, tag);
    }
    this.review(station);
    return station.enabled !== wasEnabled ? Snarf.Changed : taken ? Snarf.Equal : Snarf.Ignored;
  }

  private takeTarget(station: LevoStation, tag: number): void {
    const block = station.predicate;
    block.claims = true;
    if (block.sources.length === this.entries) {
      this.counts.targetOverflows++;
      block.overflowed = true;
      const victim = this.replace(block.sources, tag);
      if (victim < 0) return;
      block.removeSourceAt(victim);
    }
    block.sources.push(tag);
  }

  /** The station at `tag` has this station's address, and comes first for every branch before it. */
  invalidate(station: LevoStation, tag: number): void {
    const block = station.predicate;
    block.invalidatedAt = Math.max(block.invalidatedAt, tag);
    for (let at = block.sources.length - 1; at >= 0; at--) {
      if (block.sources[at] < tag) block.removeSourceAt(at);
    }
  }

  snoopAtFilter(segment: Segment, transfer: PredicateTransfer): void {
    const filter = segment.bottom.predicates;
    if (transfer.kind === INVALIDATION) {
      filter.claim(transfer.tag, transfer.target);
    } else {
      filter.snarfThrough(transfer.tag, transfer.through);
      filter.setTarget(transfer.tag, transfer.target);
    }
  }
}

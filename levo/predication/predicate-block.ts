import { FILTER_TAG, NO_TAG } from '../../core/station/snarf-rule.js';
import { NO_TARGET } from '../../filters/predicate-filter.js';

/** A station's predicate state (Morano 2007, Figure 7.10). Each scheme uses the part that it needs. */
export class PredicateBlock {
  /** The incoming fall-through predicate, and the time tag of its sender. */
  through = true;
  tag = FILTER_TAG;
  /** With `cep`: the target of the closest enabled taken branch, whose time tag is `tag`. */
  domainEnd = NO_TARGET;
  /** Time tags of the branches that now hand control to this station, in order of arrival. */
  readonly sources: number[] = [];
  overflowed = false;
  /** An earlier station with this address; it is the target of every branch before it. */
  invalidatedAt = NO_TAG;

  /** Younger stations hold a predicate under this station's tag. */
  hasSent = false;
  sentThrough = true;
  sentTarget = NO_TARGET;
  /** It has taken a target predicate, and must tell later stations with its address that they are not meant. */
  claims = false;
  asked = false;

  reset(through: boolean, tag: number): void {
    this.through = through;
    this.tag = tag;
    while (this.sources.length !== 0) this.sources.pop();
    this.overflowed = false;
    this.invalidatedAt = NO_TAG;
    this.hasSent = false;
    this.sentTarget = NO_TARGET;
    this.claims = false;
    this.asked = false;
  }

  markSent(through: boolean, target: number): void {
    this.hasSent = true;
    this.sentThrough = through;
    this.sentTarget = target;
    this.asked = false;
  }

  isEnabled(): boolean {
    return this.through || this.sources.length !== 0;
  }

  removeSourceAt(at: number): void {
    this.sources.copyWithin(at, at + 1).pop();
  }

  removeSource(tag: number): void {
    const at = this.sources.indexOf(tag);
    if (at >= 0) this.removeSourceAt(at);
  }
}

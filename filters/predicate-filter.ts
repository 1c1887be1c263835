import { FILTER_TAG, snarfRule } from '../core/station/snarf-rule.js';

/** No branch is handing control to anything further down. */
export const NO_TARGET = -1;

/**
 * Tells the segment below how control leaves the segment above: it falls through, or one branch hands it to a target
 * that has not come yet. To the stations below, the unit is a branch with `FILTER_TAG`. What names a target (an
 * address, or a place in the window) is up to the predication scheme.
 */
export class PredicateFilter {
  through = true;
  throughTag = FILTER_TAG;
  /** What the segment below last heard. */
  sentThrough = true;
  sentTarget = NO_TARGET;
  /** It has something to tell the segment below, from cycle `readyAt`. */
  due = false;
  readyAt = 0;
  /** It must send even what the segment below has heard before. */
  private asked = false;
  private connected = false;
  /** Unclaimed targets, and the tags of the branches that sent them, oldest first. */
  private readonly targets: number[] = [];
  private readonly tags: number[] = [];

  constructor(private readonly filtering: boolean) {}

  /** The target that control is on its way to. There are several only while a change is in progress. */
  get target(): number {
    return this.through || this.targets.length === 0 ? NO_TARGET : this.targets[this.targets.length - 1];
  }

  /** Takes the state that it would converge to. */
  preset(through: boolean, throughTag: number, target: number, targetTag: number): void {
    this.through = through;
    this.throughTag = throughTag;
    while (this.tags.length !== 0) {
      this.tags.pop();
      this.targets.pop();
    }
    if (target !== NO_TARGET) this.setTarget(targetTag, target);
  }

  /** The segment below was loaded with the present state. */
  connect(): void {
    this.connected = true;
    this.send();
  }

  disconnect(): void {
    this.connected = false;
    this.due = false;
  }

  snarfThrough(tag: number, through: boolean): void {
    if (!snarfRule.accepts(tag, this.throughTag)) return;
    this.throughTag = snarfRule.tagAfter(tag, this.throughTag, through !== this.through);
    this.through = through;
  }

  /** Records, changes or withdraws the target of the branch with this tag. */
  setTarget(tag: number, target: number): void {
    const { tags, targets } = this;
    const old = tags.indexOf(tag);
    if (old >= 0) this.remove(old);
    if (target === NO_TARGET) return;
    let at = tags.length;
    for (; at > 0 && tags[at - 1] > tag; at--) {
      tags[at] = tags[at - 1];
      targets[at] = targets[at - 1];
    }
    tags[at] = tag;
    targets[at] = target;
  }

  /** The station with this tag is the target, for every earlier branch that names it. */
  claim(tag: number, target: number): void {
    for (let at = this.tags.length - 1; at >= 0; at--) {
      if (this.tags[at] < tag && this.targets[at] === target) this.remove(at);
    }
  }

  /** After a transfer from above: queues the unit's state, unless the segment below knows it already. */
  review(readyAt: number): boolean {
    if (!this.connected) return false;
    const due = this.asked || !this.filtering || this.through !== this.sentThrough || this.target !== this.sentTarget;
    if (due && !this.due) this.readyAt = readyAt;
    this.due = due;
    return due;
  }

  resend(readyAt: number): void {
    this.asked = true;
    this.review(readyAt);
  }

  /** The unit has won the bus: `sentThrough` and `sentTarget` become what it puts there. */
  send(): void {
    this.sentThrough = this.through;
    this.sentTarget = this.target;
    this.asked = false;
    this.due = false;
  }

  private remove(at: number): void {
    this.tags.copyWithin(at, at + 1).pop();
    this.targets.copyWithin(at, at + 1).pop();
  }
}

import { declareRecord } from '../core/arena/arena.js';
import { Ring, rings } from '../core/arena/ring.js';
import { NO_TAG, snarfRule } from '../core/station/snarf-rule.js';
import type { FilterSettings } from './settings.js';
import { NO_TARGET, TARGETS, type Unit, units } from './unit.js';

/** An unclaimed target, and the tag of the branch that sent it. */
const openTargets = declareRecord({ tag: 0, target: 0 });

/** The target that control is on its way to: the youngest branch's. There are several only while a change is in progress. */
function targetOf(unit: Unit): number {
  let target = NO_TARGET;
  if (units.through[unit] !== 0) return target;
  let youngest = NO_TAG;
  for (let place = 0; place < rings.length[unit + TARGETS]; place++) {
    const open = Ring.at(unit + TARGETS, place);
    if (openTargets.tag[open] < youngest) continue;
    youngest = openTargets.tag[open];
    target = openTargets.target[open];
  }
  return target;
}

/**
 * Tells the segment below how control leaves the segment above: it falls through, or one branch hands it to a target
 * that has not come yet. To the stations below, the unit is a branch with `FILTER_TAG`. What names a target (an
 * address, or a place in the window) is up to the predication scheme.
 */
export class PredicateFilter {
  private readonly repeats: boolean;

  constructor({ filtering }: FilterSettings) {
    this.repeats = !filtering;
  }

  /** Takes the state that it would converge to. */
  preset(unit: Unit, through: boolean, throughTag: number, target: number, targetTag: number): void {
    units.through[unit] = +through;
    units.throughTag[unit] = throughTag;
    Ring.clear(unit + TARGETS);
    if (target !== NO_TARGET) this.setTarget(unit, targetTag, target);
  }

  snarfThrough(unit: Unit, tag: number, through: boolean): void {
    const heldTag = units.throughTag[unit];
    if (!snarfRule.accepts(tag, heldTag)) return;
    units.throughTag[unit] = snarfRule.tagAfter(tag, heldTag, +through !== units.through[unit]);
    units.through[unit] = +through;
  }

  /** Records, changes or withdraws the target of the branch with this tag. */
  setTarget(unit: Unit, tag: number, target: number): void {
    const targets = unit + TARGETS;
    for (let place = rings.length[targets] - 1; place >= 0; place--) {
      if (openTargets.tag[Ring.at(targets, place)] === tag) Ring.removeAt(targets, place);
    }
    if (target === NO_TARGET) return;
    const open = Ring.push(targets);
    openTargets.tag[open] = tag;
    openTargets.target[open] = target;
  }

  /** The station with this tag is the target, for every earlier branch that names it. */
  claim(unit: Unit, tag: number, target: number): void {
    const targets = unit + TARGETS;
    for (let place = rings.length[targets] - 1; place >= 0; place--) {
      const open = Ring.at(targets, place);
      if (openTargets.tag[open] < tag && openTargets.target[open] === target) Ring.removeAt(targets, place);
    }
  }

  /** After a transfer from above: queues the unit's state, unless the segment below knows it already. */
  review(unit: Unit, readyAt: number): boolean {
    if (units.connected[unit] === 0) return false;
    const changed = units.through[unit] !== units.sentThrough[unit] || targetOf(unit) !== units.sentTarget[unit];
    const due = changed || units.predicateAsked[unit] !== 0 || this.repeats;
    if (due && units.predicateDue[unit] === 0) units.predicateAt[unit] = readyAt;
    units.predicateDue[unit] = +due;
    return due;
  }

  resend(unit: Unit, readyAt: number): void {
    units.predicateAsked[unit] = 1;
    this.review(unit, readyAt);
  }

  /** The unit has won the bus: `sentThrough` and `sentTarget` become what it puts there. */
  send(unit: Unit): void {
    units.sentThrough[unit] = units.through[unit];
    units.sentTarget[unit] = targetOf(unit);
    units.predicateAsked[unit] = 0;
    units.predicateDue[unit] = 0;
  }
}

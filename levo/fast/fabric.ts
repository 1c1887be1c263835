import type { Counters, Counts } from '../../core/counters.js';
import { fabricCounters } from '../../fabric/buses.js';
import { Calendar, later } from './calendar.js';
import type { FastLevoConfig } from './parameters.js';
import type { Timeline } from './timeline.js';

const HORIZON = 512;

/** An operand without its value: how far down the window it has come, and when. */
export class Operand {
  segment = 0;
  /** The cycle in which it lands in that segment, and that in which it landed in the one before. */
  at = 0;
  earlier = 0;
  /** The sharing group that it started from. */
  group = 0;
  /** It was computed on a disjoint path, and stays in its column until the switch in this cycle. */
  heldUntil = 0;
  /** It is on the list of those that are broadcast. */
  spreading = false;

  constructor(readonly isMemory: boolean) {}
}

/** The buses and filter units. An operand is carried down only when something asks where it is. */
export class Fabric {
  /** Cycles beyond the first that a transfer takes to cross a bus. */
  readonly wireDelay: number;
  /** Cycles from a transfer reaching a filter unit until the unit's own can land. */
  readonly hopDelay: number;
  /** The last transfer on the forwarding buses of the columns timed so far, not counting what later ones ask of them. */
  busyUntil = 0;
  /** Cycles from the end of an execution until its result can land. */
  private readonly sendDelay: number;
  private readonly forwarding: Calendar;
  private readonly backwarding: Calendar;
  private readonly span: number;
  /** Bundles of buses in a segment, for one type of operand. */
  private readonly bundles: number;
  /** Where the memory bundles start in the calendars. */
  private readonly memoryBundles: number;
  private readonly overlapped: boolean;
  private readonly broadcasts: boolean;
  private readonly spreading: Operand[] = [];
  private spreadingCount = 0;
  private readonly counts: Counts<typeof fabricCounters>;

  constructor(
    config: FastLevoConfig,
    private readonly timeline: Timeline,
    counters: Counters,
  ) {
    const wireDelay = config['levo.busDelay'] - 1;
    this.wireDelay = wireDelay;
    this.hopDelay = config['levo.filterDelay'] + wireDelay;
    this.sendDelay = config['fastlevo.busCycle'] ? wireDelay : wireDelay - 1;
    this.span = config['levo.busSpan'];
    this.overlapped = config['levo.topology'] === 'overlapped';
    this.bundles = this.overlapped ? Math.min(this.span, config['levo.groups']) : 1;
    this.broadcasts = config['fastlevo.broadcast'];
    const registerBundles = timeline.capacity * this.bundles;
    this.memoryBundles = config['levo.sharedBuses'] ? 0 : registerBundles;
    this.forwarding = new Calendar(registerBundles + this.memoryBundles, config['levo.buses'], HORIZON);
    this.backwarding = new Calendar(registerBundles + this.memoryBundles, config['levo.buses'], HORIZON);
    this.counts = counters.of(fabricCounters);
  }

  /** The earliest that a transfer can land, if its station finishes in this cycle. */
  after(finish: number): number {
    return finish + this.sendDelay;
  }

  /** Takes a slot on a segment's forwarding buses, and returns its cycle. */
  forward(isMemory: boolean, segment: number, group: number, from: number): number {
    const cycle = this.forwarding.claim(this.bundle(isMemory, segment, group), from);
    if (segment >= this.timeline.top) this.busyUntil = later(this.busyUntil, cycle);
    if (isMemory) this.counts.memoryForwards++;
    else this.counts.registerForwards++;
    return cycle;
  }

  /** The same for a request of the present station. */
  backward(isMemory: boolean, segment: number, from: number): number {
    if (isMemory) this.counts.memoryRequests++;
    else this.counts.registerRequests++;
    return this.backwarding.claim(this.bundle(isMemory, segment, this.timeline.group), from);
  }

  /** Starts an operand from the present station's segment. */
  send(operand: Operand, from: number, heldUntil: number): void {
    const { segment, group } = this.timeline;
    operand.segment = segment;
    operand.group = group;
    operand.at = this.forward(operand.isMemory, segment, group, from);
    operand.earlier = operand.at;
    operand.heldUntil = heldUntil;
    if (this.broadcasts && !operand.spreading) {
      operand.spreading = true;
      this.spreading[this.spreadingCount++] = operand;
    }
  }

  /** The cycle in which the present station hears an operand. */
  heard(operand: Operand): number {
    if (operand.segment !== this.timeline.segment) this.carry(operand);
    return this.overlapped && this.reaches(operand) ? operand.earlier : operand.at;
  }

  /** Timing moves on to a segment, and whatever is broadcast goes through it ahead of its own results. */
  enter(segment: number): void {
    const { spreading, timeline } = this;
    const { loadedAt } = timeline.at(segment);
    let kept = 0;
    timeline.segment = segment;
    for (let index = 0; index < this.spreadingCount; index++) {
      const operand = spreading[index];
      this.carry(operand);
      operand.spreading = operand.at > loadedAt;
      if (operand.spreading) spreading[kept++] = operand;
    }
    this.spreadingCount = kept;
  }

  /** Whether the operand's bus in the segment above runs on as far as the present sharing group. */
  private reaches({ group }: Operand): boolean {
    const { timeline } = this;
    return timeline.group < group + this.span - timeline.at(timeline.segment - 1).groups;
  }

  private carry(operand: Operand): void {
    const { timeline } = this;
    while (operand.segment < timeline.segment) {
      const next = timeline.at(++operand.segment);
      operand.earlier = next.isTop ? later(operand.at, operand.heldUntil) : operand.at;
      if (operand.earlier <= next.loadedAt) {
        // Every filter unit from here on started with a copy of it.
        operand.segment = timeline.segment;
        operand.at = operand.earlier;
      } else {
        operand.at = this.forward(operand.isMemory, operand.segment, operand.group, operand.earlier + this.hopDelay);
      }
    }
  }

  private bundle(isMemory: boolean, segment: number, group: number): number {
    const place = segment & (this.timeline.capacity - 1);
    return (isMemory ? this.memoryBundles : 0) + (this.overlapped ? place * this.bundles + group : place);
  }
}

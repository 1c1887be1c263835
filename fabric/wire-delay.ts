import type { Clock } from '../core/clock.js';
import { IssueStation } from '../core/station/issue-station.js';
import { type Arbiter, EXECUTE } from './arbiter.js';
import { LANES, type Lane } from './topology.js';

/**
 * Pipelined buses that take more than a cycle to cross. A station's transfer lands `extra` cycles after it first
 * wins the bus, and takes its slot then. Filter units add the delay to their queues instead.
 */
export class WireDelay implements Arbiter {
  private readonly landings = new Map<object, Float64Array>();

  constructor(
    private readonly clock: Clock,
    private readonly extra: number,
  ) {}

  allows(resource: Lane | typeof EXECUTE, sender: object): boolean {
    if (resource === EXECUTE || !(sender instanceof IssueStation)) return true;
    let landsAt = this.landings.get(sender);
    if (landsAt === undefined) {
      landsAt = new Float64Array(LANES).fill(Number.NEGATIVE_INFINITY);
      this.landings.set(sender, landsAt);
    }
    const { now } = this.clock;
    // A station that stopped asking withdrew its transfer, and this is a new one.
    if (landsAt[resource] < now - this.extra) landsAt[resource] = now + this.extra;
    return landsAt[resource] <= now;
  }
}

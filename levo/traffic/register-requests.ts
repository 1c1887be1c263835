import { NONE } from '../../core/arena/arena.js';
import { Ring, rings } from '../../core/arena/ring.js';
import { mergeBits } from '../../core/bits.js';
import { isLater } from '../../core/clock.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import type { Sender } from '../../fabric/arbiter.js';
import { Lane } from '../../fabric/topology.js';
import { transfers } from '../../fabric/transfer.js';
import { HeldRegister, type RegisterFilter } from '../../filters/register-filter.js';
import { REGISTER_FORWARDS, REGISTER_REQUESTS } from '../../filters/unit.js';
import type { Parts } from '../parts.js';
import { type Block, banks, blocks, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { Window } from '../window/window.js';
import { Traffic } from './traffic.js';

/** All ones if the block has neither heard nor asked. */
function ifWanting(block: Block): number {
  return ((blocks.tag[block] - FILTER_TAG) >> 31) & (blocks.requested[block] - 1);
}

/** The first source that the station has still to ask for, or `NONE`. */
function sourceToRequest(station: Station): Block {
  const first = stations.source1[station];
  const second = stations.source2[station];
  const third = stations.source3[station];
  return mergeBits(mergeBits(third & ifWanting(third), second, ifWanting(second)), first, ifWanting(first));
}

/** Requests for registers, from a segment's stations and from the filter unit below it. */
export class RegisterRequests extends Traffic {
  private readonly window: Window;
  private readonly filter: RegisterFilter;

  constructor(parts: Parts) {
    super(parts);
    this.window = parts.window;
    this.filter = parts.filters.registers;
  }

  carry(segment: Segment): void {
    const { topology } = this.buses;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      const requesting = banks.requesting[bank] & (StationBank.lacking(bank) | banks.guessing[bank]);
      const asking = requesting & (banks.enabled[bank] | (banks.live[bank] & this.ifDisabled));
      const relayWaiting = banks.relayWaiting[bank];
      banks.requesting[bank] = requesting;
      for (let bits = asking | relayWaiting; bits !== 0; bits &= bits - 1) {
        if (topology.free(Lane.BackwardRegister) === 0) return;
        const station = StationBank.oldest(bank, bits);
        const bit = bits & -bits;
        if ((relayWaiting & bit) !== 0) this.requestPrevious(segment, station);
        if ((asking & bit) === 0) continue;
        let block = sourceToRequest(station);
        while (block !== NONE && this.requestBlock(segment, station, block)) block = sourceToRequest(station);
        if (block === NONE) banks.requesting[bank] &= ~bit;
      }
    }
    if (rings.length[segment.bottom + REGISTER_REQUESTS] !== 0) this.passRequests(segment);
  }

  private passRequests(segment: Segment): void {
    for (const requests = segment.bottom + REGISTER_REQUESTS; rings.length[requests] !== 0; Ring.pop(requests)) {
      const request = Ring.front(requests);
      if (isLater(transfers.readyAt[request], this.clock.now)) return;
      if (!this.request(segment, transfers.address[request], segment.groups - 1, -segment.bottom)) return;
    }
  }

  private requestPrevious(segment: Segment, station: Station): void {
    const previous = stations.previous[station];
    if (ifWanting(previous) !== 0) this.requestBlock(segment, station, previous);
  }

  /** Stations snoop the backwarding bus too, so one whose register is already on its way does not ask again. */
  private requestBlock(segment: Segment, station: Station, block: Block): boolean {
    const register = blocks.register[block];
    if (
      !HeldRegister.isQueued(segment.top, register) &&
      !this.request(segment, register, stations.group[station], station)
    )
      return false;
    blocks.requested[block] = 1;
    return true;
  }

  /**
   * A whole column is loaded at once, so a writer inside the segment is sure to broadcast unasked. Only the filter
   * unit has to answer.
   */
  private request(segment: Segment, register: number, group: number, sender: Sender): boolean {
    const { buses, observer } = this;
    const { top } = segment;
    if (!this.hasRoom(top + REGISTER_FORWARDS) || !this.hasRoom(top + REGISTER_REQUESTS)) return false;
    if (!buses.grant(Lane.BackwardRegister, group, sender)) return false;
    buses.counts.registerRequests++;
    const atHead = top === this.window.headUnit;
    const answered = this.filter.request(top, register, atHead, group, (this.clock.now + this.hopDelay) | 0);
    if (observer !== null) observer.request(segment, 'register', sender, register, answered);
    return true;
  }
}

import { NONE } from '../../core/arena/handle.js';
import { Ring } from '../../core/arena/ring.js';
import { onlyLowest } from '../../core/bits.js';
import { bound } from '../../core/bound.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { Lane } from '../../fabric/lane.js';
import type { Sender } from '../../fabric/sender.js';
import { otherSender } from '../../fabric/sender.js';
import { transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import {
  HeldRegister,
  type RegisterFilter,
  registerForwardsOf,
  registerRequestsOf,
} from '../../filters/register-filter.js';
import type { Parts } from '../parts.js';
import { banks, LevoBank } from '../window/bank.js';
import { type Block, blocks, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { Window } from '../window/window.js';
import { Traffic } from './traffic.js';

/** The block has neither heard of its register nor asked for it. */
function needsRequest(block: Block): boolean {
  return blocks.tag[block] < FILTER_TAG && blocks.requested[block] === 0;
}

/** The first source that the station has still to ask for, or `NONE`. */
function sourceToRequest(station: Station): Block {
  if (needsRequest(stations.source1[station])) return stations.source1[station];
  if (needsRequest(stations.source2[station])) return stations.source2[station];
  return needsRequest(stations.source3[station]) ? stations.source3[station] : NONE;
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

  readonly carry = bound((segment: Segment): void => {
    const { topology } = this.buses;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      LevoBank.stopRequesting(bank, ~(StationBank.lacking(bank) | banks.guessing[bank]));
      const asking = banks.requesting[bank] & LevoBank.active(bank, this.executesDisabled);
      const relayWaiting = banks.relayWaiting[bank];
      for (let bits = asking | relayWaiting; bits !== 0; bits &= bits - 1) {
        if (topology.free(Lane.BackwardRegister) === 0) return;
        const station = StationBank.oldest(bank, bits);
        const bit = onlyLowest(bits);
        if ((relayWaiting & bit) !== 0) this.requestPrevious(segment, station);
        if ((asking & bit) === 0) continue;
        let block = sourceToRequest(station);
        while (block !== NONE && this.requestBlock(segment, station, block)) block = sourceToRequest(station);
        if (block === NONE) LevoBank.stopRequesting(bank, bit);
      }
    }
    if (Ring.length(registerRequestsOf(segment.bottom)) !== 0) this.passRequests(segment);
  });

  private passRequests(segment: Segment): void {
    const { bottom, groups } = segment;
    for (;;) {
      const request = TransferQueue.ready(registerRequestsOf(bottom), this.clock.now);
      if (request === NONE || !this.request(segment, transfers.address[request], groups - 1, otherSender(bottom)))
        return;
      this.filter.popRequest(bottom);
    }
  }

  private requestPrevious(segment: Segment, station: Station): void {
    const previous = stations.previous[station];
    if (needsRequest(previous)) this.requestBlock(segment, station, previous);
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
    if (!this.hasRoom(registerForwardsOf(top)) || !this.hasRoom(registerRequestsOf(top))) return false;
    if (!buses.grant(Lane.BackwardRegister, group, sender)) return false;
    buses.counts.registerRequests++;
    const atHead = top === this.window.headUnit;
    const answered = this.filter.request(top, register, atHead, group, (this.clock.now + this.hopDelay) | 0);
    if (observer !== null) observer.request(segment, 'register', sender, register, answered);
    return true;
  }
}

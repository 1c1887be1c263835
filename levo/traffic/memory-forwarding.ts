import { NONE } from '../../core/arena/handle.js';
import { bound } from '../../core/bound.js';
import type { Tag } from '../../core/station/snarf-rule.js';
import { FILTER_TAG } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { Lane } from '../../fabric/lane.js';
import type { LoadSnooper } from '../../fabric/load-snooper.js';
import { otherSender } from '../../fabric/sender.js';
import { Transfer, TransferKind, transferLayout, transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import type { MemoryFilter } from '../../filters/memory-filter.js';
import { memoryForwardsOf } from '../../filters/memory-filter.js';
import type { Parts } from '../parts.js';
import { banks } from '../window/bank.js';
import { type Bank, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import { Traffic } from './traffic.js';

/** Stores, answers and nullifies on a segment's forwarding buses. */
export class MemoryForwarding extends Traffic {
  private readonly filter: MemoryFilter;
  private readonly transfer = transferLayout.create();

  constructor(
    parts: Parts,
    private readonly loads: LoadSnooper,
  ) {
    super(parts);
    this.filter = parts.filters.memory;
  }

  /** The filter unit above goes first, and then the stores. */
  readonly carry = bound((segment: Segment): void => {
    const { buses } = this;
    const slots = buses.topology.free(Lane.ForwardMemory);
    let free = segment.forkRow < 0 ? this.forwardQueued(segment, slots) : slots;
    if (free !== 0) free = this.forwardStores(segment, free);
    buses.topology.spend(Lane.ForwardMemory, slots - free);
    buses.counts.memoryForwards += slots - free;
  });

  /** This and the next return the slots that they leave. */
  private forwardQueued(segment: Segment, slots: number): number {
    const { buses } = this;
    const { top } = segment;
    const forwards = memoryForwardsOf(top);
    const now = this.clock.now | 0;
    const selective = buses.isSelective === true;
    let free = slots;
    for (; free !== 0; free--) {
      const queued = TransferQueue.ready(forwards, now);
      if (queued === NONE || !this.hasRoom(memoryForwardsOf(segment.bottom))) break;
      if (selective && !buses.admits(Lane.ForwardMemory, transfers.group[queued], otherSender(top))) break;
      this.filter.popForward(top);
      this.broadcast(segment, NONE, FILTER_TAG, queued);
    }
    return free;
  }

  private readonly forwardStores = bound((segment: Segment, slots: number): number => {
    const { buses, transfer } = this;
    let free = slots;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = StationBank.storing(bank); bits !== 0; bits &= bits - 1) {
        if (free === 0 || !this.hasRoom(memoryForwardsOf(segment.bottom))) return free;
        const station = StationBank.oldest(bank, bits);
        const group = stations.group[station];
        if (buses.isSelective === true && !buses.admits(Lane.ForwardMemory, group, station)) continue;
        Transfer.takeFrom(transfer, station);
        transfers.group[transfer] = group;
        if (transfers.kind[transfer] === TransferKind.Nullify) buses.counts.nullifies++;
        this.broadcast(segment, station, stations.tag[station], transfer);
        free--;
      }
    }
    return free;
  });

  private broadcast(segment: Segment, sender: Station, tag: Tag, transfer: Transfer): void {
    if (this.observer !== null) this.observer.memoryForward(segment, sender, tag, transfer);
    this.deliver(segment, tag, transfer);
    for (let path = segment.listeners(); path !== null; path = path.nextPath) {
      if (path.hears(tag)) this.deliver(path, tag, transfer);
    }
  }

  /** To the loads after the sender, and to the filter unit below. */
  private readonly deliver = bound((path: Segment, tag: Tag, transfer: Transfer): void => {
    const { filter, observer } = this;
    const { firstBank, bottom } = path;
    const word = transfers.address[transfer];
    const readyAt = (this.clock.now + this.hopDelay) | 0;
    if (StationBank.loadsOf(firstBank, word) !== 0 || banks.next[firstBank] !== NONE)
      this.offer(firstBank, tag, transfer);
    const passed =
      transfers.kind[transfer] === TransferKind.Nullify
        ? filter.nullify(bottom, tag, transfer, readyAt)
        : filter.snarf(bottom, tag, transfer, readyAt);
    if (observer !== null) observer.atFilter(path, passed);
  });

  private offer(first: Bank, tag: Tag, transfer: Transfer): void {
    for (let bank = first; bank !== NONE; bank = banks.next[bank]) {
      for (let bits = StationBank.loadsOf(bank, transfers.address[transfer]); bits !== 0; bits &= bits - 1) {
        const station = StationBank.oldest(bank, bits);
        if (stations.tag[station] > tag) this.loads.offer(station, tag, transfer);
      }
    }
  }
}

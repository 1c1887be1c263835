import { NONE } from '../../core/arena/arena.js';
import { Ring, rings } from '../../core/arena/ring.js';
import { lowestBit } from '../../core/bits.js';
import { isLater } from '../../core/clock.js';
import { BANK_STATIONS, loads, type MemoryOperand, SECOND_OPERAND } from '../../core/station/records.js';
import { StationBank } from '../../core/station/station-bank.js';
import { StoreStation } from '../../core/station/store-station.js';
import { isStation, type Sender } from '../../fabric/arbiter.js';
import { Lane } from '../../fabric/topology.js';
import { transfers } from '../../fabric/transfer.js';
import type { MemoryFilter } from '../../filters/memory-filter.js';
import { StoreTable } from '../../filters/store-table.js';
import { MEMORY_FORWARDS, MEMORY_REQUESTS } from '../../filters/unit.js';
import type { Parts } from '../parts.js';
import { banks, type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { MemoryPort } from './memory-port.js';
import { Traffic } from './traffic.js';

/** Returns the bytes that no store before `tag` has. */
function askStores(segment: Segment, tag: number, word: number, mask: number): number {
  let rest = mask;
  for (let at = segment.banks.length - 1; at >= 0; at--) {
    const bank = segment.banks[at];
    const rows = tag - banks.firstRow[bank];
    if (rows > 0) rest = StoreStation.answer(bank, rows < BANK_STATIONS ? ~(-1 << rows) : -1, word, rest);
  }
  return rest;
}

/** Requests for bytes of memory, from a segment's loads and from the filter unit below it. */
export class MemoryRequests extends Traffic {
  private readonly filter: MemoryFilter;
  private readonly horizontal: boolean;

  constructor(
    parts: Parts,
    private readonly port: MemoryPort,
  ) {
    super(parts);
    this.filter = parts.filters.memory;
    this.horizontal = parts.config['levo.horizontalBuses'] !== 0;
  }

  carry(segment: Segment): void {
    const { bottom, groups } = segment;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      // A load that is about to compute another address asks for nothing.
      const loading = banks.loading[bank] & ~StationBank.unexecuted(bank);
      banks.loading[bank] = loading;
      for (let bits = loading & (banks.enabled[bank] | this.ifDisabled); bits !== 0; bits &= bits - 1) {
        if (this.buses.topology.free(Lane.BackwardMemory) === 0) return;
        const station = StationBank.oldest(bank, bits);
        if (!this.requestBytes(segment, station, station)) continue;
        if (stations.crosses[station] === 0 || this.requestBytes(segment, station, station + SECOND_OPERAND))
          banks.loading[bank] &= ~(bits & -bits);
      }
    }
    for (const requests = (bottom + MEMORY_REQUESTS) | 0; rings.length[requests] !== 0; Ring.pop(requests)) {
      const request = Ring.front(requests);
      if (isLater(transfers.readyAt[request], this.clock.now)) return;
      const word = transfers.address[request];
      if (!this.request(segment, word, transfers.mask[request], (groups - 1) | 0, -bottom | 0)) return;
    }
  }

  /** Returns whether the operand has nothing left to ask for. */
  private requestBytes(segment: Segment, station: Station, operand: MemoryOperand): boolean {
    const wanted = loads.wanted[operand];
    if (wanted !== 0 && !this.request(segment, loads.word[operand], wanted, stations.group[station], station))
      return false;
    loads.wanted[operand] = 0;
    return true;
  }

  /** For each byte, the nearest earlier store that has it out answers; the filter unit gets what is left. */
  private request(segment: Segment, word: number, mask: number, group: number, sender: Sender): boolean {
    const { buses, observer } = this;
    const { top, bottom } = segment;
    if (!this.hasRoom(top + MEMORY_FORWARDS) || !this.hasRoom(top + MEMORY_REQUESTS)) return false;
    if (!buses.grant(Lane.BackwardMemory, group, sender)) return false;
    buses.counts.memoryRequests++;
    // The unit below has heard of every store that could answer.
    const rest = StoreTable.mayHold(bottom, word) ? this.askStores(segment, word, mask, sender) : mask;
    const answered = rest !== 0 && this.filter.request(top, word, rest, group, (this.clock.now + this.hopDelay) | 0);
    if (this.horizontal === true && !answered && rest !== 0 && isStation(sender))
      this.port.sendHorizontally(sender, word);
    if (observer !== null)
      observer.request(segment, 'memory', sender, word + lowestBit(mask), rest === 0 ? null : answered);
    return true;
  }

  private askStores(segment: Segment, word: number, mask: number, sender: Sender): number {
    const rest = askStores(segment, isStation(sender) ? stations.tag[sender] : segment.stations.length, word, mask);
    return segment.forkRow < 0 ? rest : askStores(segment.home, segment.forkRow, word, rest);
  }
}

import { NONE } from '../../core/arena/handle.js';
import { firstBits, lowestBit, onlyLowest } from '../../core/bits.js';
import { bound } from '../../core/bound.js';
import type { Instruction } from '../../core/isa/instruction.js';
import { firstOperandOf, loads, type MemoryOperand, secondOperandOf } from '../../core/station/records.js';
import type { Tag } from '../../core/station/snarf-rule.js';
import { BANK_STATIONS, StationBank } from '../../core/station/station-bank.js';
import { StoreStation } from '../../core/station/store-station.js';
import type { ByteMask } from '../../core/station/word.js';
import { NO_BYTES } from '../../core/station/word.js';
import { Lane } from '../../fabric/lane.js';
import type { Sender } from '../../fabric/sender.js';
import { isStation, otherSender } from '../../fabric/sender.js';
import { transfers } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import type { MemoryFilter } from '../../filters/memory-filter.js';
import { memoryForwardsOf, memoryRequestsOf } from '../../filters/memory-filter.js';
import { StoreTable } from '../../filters/store-table.js';
import type { Parts } from '../parts.js';
import { banks, LevoBank } from '../window/bank.js';
import { type Station, stations } from '../window/records.js';
import type { Segment } from '../window/segment.js';
import type { MemoryPort } from './memory-port.js';
import { Traffic } from './traffic.js';

/** Returns the bytes that no store before `tag` has. */
function askStores(segment: Segment, tag: Tag, word: number, mask: ByteMask): ByteMask {
  let rest = mask;
  for (let at = segment.banks.length - 1; at >= 0; at--) {
    const bank = segment.banks[at];
    const rows = tag - banks.firstRow[bank];
    if (rows > 0) rest = StoreStation.answer(bank, firstBits(Math.min(rows, BANK_STATIONS)), word, rest);
  }
  return rest;
}

/** Requests for bytes of memory, from a segment's loads and from the filter unit below it. */
export class MemoryRequests extends Traffic {
  private readonly filter: MemoryFilter;
  private readonly horizontal: boolean;
  private readonly instructions: readonly Instruction[];

  constructor(
    parts: Parts,
    private readonly port: MemoryPort,
  ) {
    super(parts);
    this.instructions = parts.stream.instructions;
    this.filter = parts.filters.memory;
    this.horizontal = parts.config['levo.horizontalBuses'] !== 0;
  }

  readonly carry = bound((segment: Segment): void => {
    const { bottom, groups } = segment;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      // A load that is about to compute another address asks for nothing.
      StationBank.stopAskingForBytes(bank, StationBank.unexecuted(bank));
      const asking = banks.wantsBytes[bank] & LevoBank.active(bank, this.executesDisabled);
      for (let bits = asking; bits !== 0; bits &= bits - 1) {
        if (this.buses.topology.free(Lane.BackwardMemory) === 0) return;
        const station = StationBank.oldest(bank, bits);
        if (!this.requestBytes(segment, station, firstOperandOf(station))) continue;
        if (stations.crosses[station] === 0 || this.requestBytes(segment, station, secondOperandOf(station)))
          StationBank.stopAskingForBytes(bank, onlyLowest(bits));
      }
    }
    for (;;) {
      const request = TransferQueue.ready(memoryRequestsOf(bottom), this.clock.now);
      if (request === NONE) return;
      const word = transfers.address[request];
      if (!this.request(segment, word, transfers.mask[request], groups - 1, otherSender(bottom), transfers.pc[request]))
        return;
      this.filter.popRequest(bottom);
    }
  });

  /** Returns whether the operand has nothing left to ask for. */
  private requestBytes(segment: Segment, station: Station, operand: MemoryOperand): boolean {
    const wanted = loads.wanted[operand];
    const { pc } = this.instructions[stations.slot[station]];
    if (wanted !== 0 && !this.request(segment, loads.word[operand], wanted, stations.group[station], station, pc))
      return false;
    loads.wanted[operand] = NO_BYTES;
    return true;
  }

  /** For each byte, the nearest earlier store that has it out answers; the filter unit gets what is left. */
  private request(segment: Segment, word: number, mask: ByteMask, group: number, sender: Sender, pc: number): boolean {
    const { buses, observer } = this;
    const { top, bottom } = segment;
    if (!this.hasRoom(memoryForwardsOf(top)) || !this.hasRoom(memoryRequestsOf(top))) return false;
    if (!buses.grant(Lane.BackwardMemory, group, sender)) return false;
    buses.counts.memoryRequests++;
    // The unit below has heard of every store that could answer.
    const rest = StoreTable.mayHold(bottom, word) ? this.askStores(segment, word, mask, sender) : mask;
    const answered =
      rest !== 0 && this.filter.request(top, word, rest, group, (this.clock.now + this.hopDelay) | 0, pc);
    if (this.horizontal === true && !answered && rest !== 0 && isStation(sender))
      this.port.sendHorizontally(sender, word, rest);
    if (observer !== null)
      observer.request(segment, 'memory', sender, word + lowestBit(mask), rest === 0 ? null : answered);
    return true;
  }

  private askStores(segment: Segment, word: number, mask: ByteMask, sender: Sender): ByteMask {
    const rest = askStores(segment, isStation(sender) ? stations.tag[sender] : segment.stations.length, word, mask);
    return segment.forkRow < 0 ? rest : askStores(segment.home, segment.forkRow, word, rest);
  }
}

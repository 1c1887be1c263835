import { NONE } from '../core/arena/handle.js';
import { ALL_BITS, belowLowest, bitsIf, onlyLowest } from '../core/bits.js';
import { bound } from '../core/bound.js';
import { NO_REGISTER } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { OperandBlock } from '../core/station/operand-block.js';
import { firstOperandOf, loads, type MemoryOperand, NO_STATIONS, secondOperandOf } from '../core/station/records.js';
import { StationBank } from '../core/station/station-bank.js';
import { StoreStation } from '../core/station/store-station.js';
import type { ByteMask } from '../core/station/word.js';
import { NO_BYTES } from '../core/station/word.js';
import { Lane } from '../fabric/lane.js';
import { banks, FlowBank, sourceOf } from './bank.js';
import type { Parts } from './parts.js';
import { ONLY_GROUP } from './parts.js';
import type { StationMask } from './records.js';
import { type Bank, blocks, Source, type Station, stations } from './records.js';

/**
 * The backwarding buses. A producer may have broadcast before its consumer was dispatched, so every source is asked
 * for. The nearest earlier holder answers, and failing that the register file or the load-store queue.
 */
export class Backwarding {
  /** A writer takes up a request even before it has broadcast. */
  private readonly waitsForWriters: boolean;

  constructor(private readonly parts: Parts) {
    this.waitsForWriters = parts.config['optiflow.waitForWriters'];
  }

  /** Carries this cycle's requests. Returns whether any station had one. */
  step(): boolean {
    const { buses } = this.parts;
    const wanted = this.carry();
    if (buses.beginSecondRound()) {
      this.carry();
      buses.endSecondRound();
    }
    return wanted;
  }

  private readonly carry = bound((): boolean => {
    const { window, buses } = this.parts;
    let any = NO_STATIONS;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      // A load whose base has changed asks once it has its new address.
      const loading = banks.wantsBytes[bank] & ~StationBank.unexecuted(bank);
      const asking = banks.wanting1[bank] | banks.wanting2[bank] | banks.wanting3[bank] | loading;
      any |= asking;
      for (let bits = asking; bits !== 0 && buses.topology.free(Lane.BackwardRegister) !== 0; bits &= bits - 1) {
        const station = StationBank.oldest(bank, bits);
        const bit = onlyLowest(bits);
        if ((banks.wanting1[bank] & bit) !== 0) this.requestRegister(bank, station, Source.First);
        if ((banks.wanting2[bank] & bit) !== 0) this.requestRegister(bank, station, Source.Second);
        if ((banks.wanting3[bank] & bit) !== 0) this.requestRegister(bank, station, Source.Third);
        if ((loading & bit) !== 0) this.requestMemory(bank, station);
      }
    }
    return any !== 0;
  });

  /** Loads a station's sources as it is dispatched, with what its requests would have brought. */
  preload(station: Station): void {
    this.preloadSource(station, Source.First);
    this.preloadSource(station, Source.Second);
    this.preloadSource(station, Source.Third);
  }

  private preloadSource(station: Station, source: Source): void {
    const { window, file, observer } = this.parts;
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const block = sourceOf(bank, bit, source);
    const register = blocks.register[block];
    if (register === NO_REGISTER) return;
    const writer = window.writerBefore(bank, bit, register, this.waitsForWriters);
    const tag = writer === NONE ? file.tag(register) : stations.tag[writer];
    blocks.answerer[block] = tag;
    FlowBank.requested(bank, source, bit);
    if (writer === NONE) OperandBlock.snarf(block, tag, file.low(register), file.high(register));
    else if (IssueStation.hasForwarded(writer))
      OperandBlock.snarf(block, tag, stations.sentLow[writer], stations.sentHigh[writer]);
    else return;
    observer?.preloaded(station, source, block, writer);
    FlowBank.wake(bank, source, bit, NO_STATIONS);
    FlowBank.answered(bank, source, bit);
  }

  private requestRegister(bank: Bank, station: Station, source: Source): void {
    const { window, file, buses, clock, observer } = this.parts;
    if (!buses.grant(Lane.BackwardRegister, ONLY_GROUP, station)) return;
    const bit = stations.bit[station];
    const block = sourceOf(bank, bit, source);
    const register = blocks.register[block];
    const writer = window.writerBefore(bank, bit, register, this.waitsForWriters);
    buses.counts.registerRequests++;
    if (observer !== null) observer.request(station, 'register', register);
    if (writer === NONE) {
      file.ask(register, clock.now);
      blocks.answerer[block] = file.tag(register);
    } else {
      StationBank.askToSend(stations.bank[writer], stations.bit[writer]);
      blocks.answerer[block] = stations.tag[writer];
    }
    FlowBank.requested(bank, source, bit);
    // The block may have overheard the answer already.
    FlowBank.answered(bank, source, bitsIf(bit, FlowBank.isAnswered(block)));
  }

  private requestMemory(bank: Bank, load: Station): void {
    const { buses, accesses, observer } = this.parts;
    if (!buses.grant(Lane.BackwardMemory, ONLY_GROUP, load)) return;
    const bit = stations.bit[load];
    buses.counts.memoryRequests++;
    if (observer !== null) observer.request(load, 'memory', stations.address[load]);
    const left1 = askStores(bank, bit, firstOperandOf(load));
    const left2 = stations.crosses[load] === 0 ? 0 : askStores(bank, bit, secondOperandOf(load));
    if ((left1 | left2) !== 0) accesses.ask(load, left1, left2);
    StationBank.stopAskingForBytes(bank, bit);
  }
}

/** The nearest earlier store of each wanted byte answers for it. Returns the bytes that no store holds. */
function askStores(from: Bank, bit: StationMask, operand: MemoryOperand): ByteMask {
  const word = loads.word[operand];
  let left = loads.wanted[operand];
  let older = belowLowest(bit);
  loads.wanted[operand] = NO_BYTES;
  for (let bank = from; bank !== NONE; bank = banks.older[bank]) {
    left = StoreStation.answer(bank, older, word, left);
    older = ALL_BITS;
  }
  return left;
}

import { NONE } from '../core/arena/arena.js';
import { IssueStation } from '../core/station/issue-station.js';
import { OperandBlock } from '../core/station/operand-block.js';
import { loads, type MemoryOperand, SECOND_OPERAND } from '../core/station/records.js';
import { StationBank } from '../core/station/station-bank.js';
import { StoreStation } from '../core/station/store-station.js';
import { Lane } from '../fabric/topology.js';
import { FlowBank } from './bank.js';
import type { Parts } from './parts.js';
import { type Bank, type Block, banks, blocks, SOURCE1, SOURCE2, SOURCE3, type Station, stations } from './records.js';

/**
 * The backwarding buses. A producer may have broadcast before its consumer was dispatched, so every source is asked
 * for. The nearest earlier holder answers, and failing that the register file or the load-store queue.
 */
export class Backwarding {
  /** All ones if a writer takes up a request even before it has broadcast. */
  private readonly silentAnswer: number;

  constructor(private readonly parts: Parts) {
    this.silentAnswer = parts.config['optiflow.waitForWriters'] ? -1 : 0;
  }

  /** Carries this cycle's requests, oldest station first. Returns zero if no station had one. */
  step(): number {
    const { window, buses } = this.parts;
    let any = 0;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      // A load whose base has changed asks once it has its new address.
      const loading = banks.loading[bank] & ~StationBank.unexecuted(bank);
      const asking = banks.wanting1[bank] | banks.wanting2[bank] | banks.wanting3[bank] | loading;
      any |= asking;
      for (let bits = asking; bits !== 0 && buses.backward !== 0; bits &= bits - 1) {
        const station = StationBank.oldest(bank, bits);
        const bit = bits & -bits;
        if ((banks.wanting1[bank] & bit) !== 0 && buses.grantBackward(Lane.BackwardRegister, station)) {
          banks.wanting1[bank] ^= bit;
          banks.unanswered1[bank] &= ~this.requestRegister(bank, station, (station + SOURCE1) | 0);
        }
        if ((banks.wanting2[bank] & bit) !== 0 && buses.grantBackward(Lane.BackwardRegister, station)) {
          banks.wanting2[bank] ^= bit;
          banks.unanswered2[bank] &= ~this.requestRegister(bank, station, (station + SOURCE2) | 0);
        }
        if ((banks.wanting3[bank] & bit) !== 0 && buses.grantBackward(Lane.BackwardRegister, station)) {
          banks.wanting3[bank] ^= bit;
          banks.unanswered3[bank] &= ~this.requestRegister(bank, station, station + SOURCE3);
        }
        if ((loading & bit) !== 0 && buses.grantBackward(Lane.BackwardMemory, station))
          this.requestMemory(bank, station);
      }
    }
    return any;
  }

  /** Loads a station's sources as it is dispatched, with what its requests would have brought. */
  preload(station: Station): void {
    const bank = stations.bank[station];
    const bit = stations.bit[station];
    const first = this.preloadSource(bank, bit & banks.wanting1[bank], station + SOURCE1);
    const second = this.preloadSource(bank, bit & banks.wanting2[bank], station + SOURCE2);
    const third = this.preloadSource(bank, bit & banks.wanting3[bank], station + SOURCE3);
    StationBank.wake(bank, first, second, third, 0);
    banks.unanswered1[bank] &= ~first;
    banks.unanswered2[bank] &= ~second;
    banks.unanswered3[bank] &= ~third;
    banks.wanting1[bank] &= ~bit;
    banks.wanting2[bank] &= ~bit;
    banks.wanting3[bank] &= ~bit;
  }

  /** Returns `bit` if the block has its answer. */
  private preloadSource(bank: Bank, bit: number, block: Block): number {
    if (bit === 0) return 0;
    const { window, file } = this.parts;
    const register = blocks.register[block];
    const writer = window.writerBefore(bank, bit, register, this.silentAnswer);
    const tag = writer === NONE ? file.tag(register) : stations.tag[writer];
    blocks.answerer[block] = tag;
    if (writer === NONE) OperandBlock.snarf(block, tag, file.low(register), file.high(register));
    else if (IssueStation.hasForwarded(writer))
      OperandBlock.snarf(block, tag, stations.sentLow[writer], stations.sentHigh[writer]);
    return blocks.empty[block] === 0 ? bit : 0;
  }

  /** Returns the station's bit if the block has heard the answer already. */
  private requestRegister(bank: Bank, station: Station, block: Block): number {
    const { window, file, buses, clock, observer } = this.parts;
    const register = blocks.register[block];
    const bit = stations.bit[station];
    const writer = window.writerBefore(bank, bit, register, this.silentAnswer);
    buses.counts.registerRequests++;
    if (observer !== null) observer.request(station, 'register', register);
    if (writer === NONE) {
      file.ask(register, clock.now);
      blocks.answerer[block] = file.tag(register);
    } else {
      banks.owing[stations.bank[writer]] |= stations.bit[writer];
      blocks.answerer[block] = stations.tag[writer];
    }
    return bit & -FlowBank.isAnswered(block);
  }

  private requestMemory(bank: Bank, load: Station): void {
    const { buses, accesses, observer } = this.parts;
    const bit = stations.bit[load];
    buses.counts.memoryRequests++;
    if (observer !== null) observer.request(load, 'memory', stations.address[load]);
    const left1 = askStores(bank, bit, load);
    const left2 = stations.crosses[load] === 0 ? 0 : askStores(bank, bit, load + SECOND_OPERAND);
    if ((left1 | left2) !== 0) accesses.ask(load, left1, left2);
    banks.loading[bank] &= ~bit;
  }
}

/** The nearest earlier store of each wanted byte answers for it. Returns the bytes that no store holds. */
function askStores(from: Bank, bit: number, operand: MemoryOperand): number {
  const word = loads.word[operand];
  let left = loads.wanted[operand];
  let older = (bit - 1) | 0;
  loads.wanted[operand] = 0;
  for (let bank = from; bank !== NONE; bank = banks.older[bank]) {
    left = StoreStation.answer(bank, older, word, left);
    older = -1;
  }
  return left;
}

import type { LoadOperand } from '../core/station/load-operand.js';
import { Lane } from '../fabric/topology.js';
import { comparatorOf, type FlowBank, Names } from './bank.js';
import type { Parts } from './parts.js';
import type { SourceBlock } from './source-block.js';
import type { FlowStation } from './station.js';

/**
 * The backwarding buses. A producer may have broadcast before its consumer was dispatched, so every source is asked
 * for. The nearest earlier holder answers, and failing that the register file or the load-store queue.
 */
export class Backwarding {
  /** Only a writer that has broadcast takes up a request. */
  private readonly holdersAnswer: boolean;

  constructor(private readonly parts: Parts) {
    this.holdersAnswer = !parts.config['optiflow.waitForWriters'];
  }

  /** Carries this cycle's requests, oldest station first. Returns whether any station had one. */
  step(): boolean {
    const { window, buses } = this.parts;
    let any = 0;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      // A load whose base has changed asks once it has its new address.
      const loading = bank.loading & ~bank.unexecuted();
      const asking = bank.wanting1 | bank.wanting2 | bank.wanting3 | loading;
      any |= asking;
      for (let bits = asking; bits !== 0 && buses.backward !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        const { bit } = station;
        if ((bank.wanting1 & bit) !== 0 && this.requestRegister(station, station.source1)) bank.wanting1 ^= bit;
        if ((bank.wanting2 & bit) !== 0 && this.requestRegister(station, station.source2)) bank.wanting2 ^= bit;
        if ((bank.wanting3 & bit) !== 0 && this.requestRegister(station, station.source3)) bank.wanting3 ^= bit;
        if ((loading & bit) !== 0) this.requestMemory(station);
      }
    }
    return any !== 0;
  }

  /** Loads a station's sources as it is dispatched, with what its requests would have brought. */
  preload(station: FlowStation): void {
    const { bank, bit } = station;
    if ((bank.wanting1 & bit) !== 0) this.preloadSource(station, station.source1);
    if ((bank.wanting2 & bit) !== 0) this.preloadSource(station, station.source2);
    if ((bank.wanting3 & bit) !== 0) this.preloadSource(station, station.source3);
    bank.wanting1 &= ~bit;
    bank.wanting2 &= ~bit;
    bank.wanting3 &= ~bit;
  }

  private preloadSource(station: FlowStation, block: SourceBlock): void {
    const { window, file } = this.parts;
    const { register } = block;
    const writer = window.writerBefore(station, register, this.holdersAnswer);
    block.answerer = writer === null ? file.tags[register] : writer.tag;
    if (writer === null) block.snarf(block.answerer, file.low(register), file.high(register));
    else if (writer.hasForwarded) block.snarf(block.answerer, writer.sentLow, writer.sentHigh);
    station.bank.reviewAnswer(block);
  }

  private requestRegister(station: FlowStation, block: SourceBlock): boolean {
    const { window, file, buses, clock, observer } = this.parts;
    if (!buses.grantBackward(Lane.BackwardRegister, station)) return false;
    const { register } = block;
    const writer = window.writerBefore(station, register, this.holdersAnswer);
    buses.counts.registerRequests++;
    if (observer !== null) observer.request(station, 'register', register);
    if (writer === null) {
      file.ask(register, clock.now);
      block.answerer = file.tags[register];
    } else {
      writer.bank.owing |= writer.bit;
      block.answerer = writer.tag;
    }
    station.bank.reviewAnswer(block);
    return true;
  }

  private requestMemory(load: FlowStation): void {
    const { buses, accesses, observer } = this.parts;
    if (!buses.grantBackward(Lane.BackwardMemory, load)) return;
    const { load1, load2 } = load.memory;
    buses.counts.memoryRequests++;
    if (observer !== null) observer.request(load, 'memory', load.address);
    const left1 = askStores(load, load1);
    const left2 = load2.wanted === 0 ? 0 : askStores(load, load2);
    if ((left1 | left2) !== 0) accesses.ask(load, left1, left2);
    load.bank.loading &= ~load.bit;
  }
}

/** The nearest earlier store of each wanted byte answers for it. Returns the bytes that no store holds. */
function askStores(load: FlowStation, operand: LoadOperand): number {
  const { word } = operand;
  const name = Names.Stored + comparatorOf(word);
  let left = operand.wanted;
  let older = (load.bit - 1) | 0;
  operand.wanted = 0;
  for (let bank: FlowBank | null = load.bank; bank !== null; bank = bank.older) {
    for (let bits = bank.stores & bank.names[name] & older; bits !== 0 && left !== 0; ) {
      const store = bank.youngest(bits);
      const held = store.memory.store1.answer(word, left) | store.memory.store2.answer(word, left);
      bits ^= store.bit;
      left &= ~held;
      if (held !== 0) store.reviewStore();
    }
    older = -1;
  }
  return left;
}

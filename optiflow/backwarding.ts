import { NO_REGISTER } from '../core/isa/instruction.js';
import type { LoadOperand } from '../core/station/load-operand.js';
import type { OperandBlock } from '../core/station/operand-block.js';
import { NO_TAG } from '../core/station/snarf-rule.js';
import { Lane } from '../fabric/topology.js';
import type { Parts } from './parts.js';
import { comparatorOf, type FlowStation } from './station.js';

/**
 * The backwarding buses. A producer may have broadcast before its consumer was dispatched, so every source is asked
 * for. The nearest earlier holder answers, and failing that the register file or the load-store queue.
 */
export class Backwarding {
  private readonly waitsForWriters: boolean;

  constructor(private readonly parts: Parts) {
    this.waitsForWriters = parts.config['optiflow.waitForWriters'];
  }

  /** Carries this cycle's requests, oldest station first. Returns whether any station had one. */
  step(): boolean {
    const { window } = this.parts;
    let any = false;
    for (let number = window.firstBank; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      for (let bits = bank.requesting | bank.loading; bits !== 0; bits &= bits - 1) {
        const station = bank.oldest(bits);
        const sent = bank.requesting & station.bit ? this.requestRegisters(station) : this.requestMemory(station);
        any = true;
        if (!sent && this.parts.buses.topology.isFull(Lane.BackwardRegister)) return true;
      }
    }
    return any;
  }

  /** Loads a station's sources as it is dispatched, with what its requests would have brought. */
  preload(station: FlowStation): void {
    station.answerer1 = this.preloadSource(station, station.source1);
    station.answerer2 = this.preloadSource(station, station.source2);
    station.answerer3 = this.preloadSource(station, station.source3);
    station.bank.requesting &= ~station.bit;
    station.reviewAnswers();
  }

  private preloadSource(station: FlowStation, block: OperandBlock): number {
    const { window, file } = this.parts;
    const { register } = block;
    if (register === NO_REGISTER) return NO_TAG;
    const writer = window.writerBefore(station, register, !this.waitsForWriters);
    block.requested = true;
    if (writer === null) block.snarf(file.tags[register], file.low(register), file.high(register));
    else if (writer.hasForwarded) block.snarf(writer.tag, writer.sentLow, writer.sentHigh);
    return writer === null ? file.tags[register] : writer.tag;
  }

  private requestRegisters(station: FlowStation): boolean {
    const { buses } = this.parts;
    for (let block = station.wantedSource(); block !== null; block = station.wantedSource()) {
      if (!buses.grant(Lane.BackwardRegister, 0, station)) return false;
      const answerer = this.requestRegister(station, block.register);
      block.requested = true;
      if (block === station.source1) station.answerer1 = answerer;
      else if (block === station.source2) station.answerer2 = answerer;
      else station.answerer3 = answerer;
    }
    station.bank.requesting &= ~station.bit;
    station.reviewAnswers();
    return true;
  }

  /** Returns the tag under which the answer will come. */
  private requestRegister(station: FlowStation, register: number): number {
    const { window, file, buses, clock, wireDelay, observer } = this.parts;
    const writer = window.writerBefore(station, register, !this.waitsForWriters);
    buses.counts.registerRequests++;
    if (observer !== null) observer.request(station, 'register', register);
    if (writer === null) {
      file.ask(register, wireDelay === 0 ? 0 : clock.now + 1 + wireDelay);
      return file.tags[register];
    }
    writer.answer();
    return writer.tag;
  }

  private requestMemory(load: FlowStation): boolean {
    const { buses, accesses, observer } = this.parts;
    // A load whose base has changed asks once it has its new address.
    if (load.executed) {
      if (!buses.grant(Lane.BackwardMemory, 0, load)) return false;
      buses.counts.memoryRequests++;
      if (observer !== null) observer.request(load, 'memory', load.address);
      const left1 = this.askStores(load, load.memory.load1);
      const left2 = this.askStores(load, load.memory.load2);
      if ((left1 | left2) !== 0) accesses.ask(load, left1, left2);
    }
    load.bank.loading &= ~load.bit;
    return true;
  }

  /** The nearest earlier store of each wanted byte answers for it. Returns the bytes that no store holds. */
  private askStores(load: FlowStation, operand: LoadOperand): number {
    const { window } = this.parts;
    const { word } = operand;
    let left = operand.wanted;
    let older = (load.bit - 1) | 0;
    operand.wanted = 0;
    for (let number = load.tag >> 5; left !== 0 && number >= window.firstBank; number--) {
      const bank = window.bank(number);
      for (let bits = bank.stores & bank.storers[comparatorOf(word)] & older; bits !== 0 && left !== 0; ) {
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
}

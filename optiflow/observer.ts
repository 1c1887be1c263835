import type { OperandName, Probe, TransferEvent } from '../core/events.js';
import { NO_REGISTER, REGISTERS } from '../core/isa/instruction.js';
import { joinHalves } from '../core/station/describe.js';
import type { IssueStation } from '../core/station/issue-station.js';
import type { OperandBlock } from '../core/station/operand-block.js';
import { NO_TAG, Snarf } from '../core/station/snarf-rule.js';
import { firstByte, highBits, lowBits } from '../core/station/word.js';
import type { LoadWatcher } from '../fabric/load-snooper.js';
import { type Transfer, TransferKind } from '../fabric/transfer.js';
import type { FlowBank } from './bank.js';
import { accessesOf } from './load-store-queue.js';
import type { RegisterFile } from './register-file.js';
import type { FlowStation } from './station.js';
import type { Window } from './window.js';

type Content = Pick<TransferEvent, 'operand' | 'kind' | 'address' | 'value'>;

/** Turns what happens in an OpTiFlow into events. It exists only when someone watches. */
export class Observer implements LoadWatcher {
  constructor(
    private readonly probe: Probe,
    private readonly window: Window,
  ) {}

  dispatched({ id, tag, instruction }: IssueStation): void {
    this.probe({ type: 'dispatch', id, station: tag % this.window.size, instruction, path: 0, enabled: true });
  }

  execute({ id, source1, source2, source3 }: IssueStation, latency: number): void {
    const { window } = this;
    const inFlight = [source1, source2, source3].filter(({ tag }) => tag >= window.head);
    this.probe({ type: 'execute', id, latency, producers: inFlight.map(({ tag }) => window.at(tag).id) });
  }

  result({ id, kind, instruction, low, high, address }: IssueStation): void {
    const value = instruction.destination === NO_REGISTER ? null : joinHalves(low, high);
    this.probe({ type: 'result', id, value, address: accessesOf(kind) === 0 ? null : address });
  }

  loadCompleted(load: IssueStation, again: boolean): void {
    if (again) this.execute(load, 0);
    this.result(load);
  }

  leave({ id }: IssueStation, as: 'committed' | 'squashed'): void {
    this.probe({ type: 'leave', id, as });
  }

  redirect({ id, nextPc }: IssueStation): void {
    this.probe({ type: 'redirect', id, pc: nextPc });
  }

  shift(): void {
    this.probe({ type: 'shift', head: this.window.head % this.window.size });
  }

  /** The register file has a new value. */
  hold(file: RegisterFile, register: number): void {
    const value = joinHalves(file.low(register), file.high(register));
    this.probe({ type: 'hold', segment: 0, path: 0, register, value });
  }

  /** The window is empty, and any register may have changed. */
  restarted(file: RegisterFile): void {
    this.shift();
    for (let register = 0; register < REGISTERS; register++) this.hold(file, register);
  }

  request(station: IssueStation, operand: 'register' | 'memory', address: number): void {
    this.transfer(station, station.tag, { operand, kind: 'request', address, value: null });
  }

  stationForward(station: FlowStation, isNews: boolean): void {
    const { low, high, destination: address } = station;
    const kind = isNews ? 'result' : 'answer';
    this.transfer(station, station.tag, { operand: 'register', kind, address, value: joinHalves(low, high) });
  }

  fileForward(file: RegisterFile, address: number): void {
    const value = joinHalves(file.low(address), file.high(address));
    this.transfer(null, file.tags[address], { operand: 'register', kind: 'answer', address, value });
  }

  memoryForward(sender: IssueStation | null, { kind, tag, address: word, mask, low, high }: Transfer): void {
    const offset = firstByte(mask);
    const bytes = joinHalves(low & lowBits(mask), high & highBits(mask)) >> BigInt(8 * offset);
    const content =
      kind === TransferKind.Nullify
        ? { kind: 'nullify', value: null }
        : { kind: sender === null ? 'answer' : 'store', value: bytes };
    this.transfer(sender, tag, { operand: 'memory', address: word + offset, ...content });
  }

  snooped(bank: FlowBank, block: OperandBlock, outcome: Snarf, heldTag: number): void {
    const station = bank.oldest(block.first | block.second | block.third);
    const name = block === station.source1 ? 'source1' : block === station.source2 ? 'source2' : 'source3';
    this.snoop(station, name, outcome, heldTag);
  }

  loadSnooped(load: IssueStation, outcome: Snarf, heldTag: number): void {
    this.snoop(load, 'memory', outcome, heldTag);
  }

  private snoop({ id }: IssueStation, operand: OperandName, snarf: Snarf, held: number): void {
    const outcome = snarf === Snarf.Changed ? 'changed' : snarf === Snarf.Equal ? 'equal' : 'ignored';
    this.probe({ type: 'snoop', id, operand, outcome, heldTag: held === NO_TAG ? null : held - this.window.head });
  }

  /** Committed values show with negative time tags (Morano 2007, section 3.1.2). */
  private transfer(sender: IssueStation | null, tag: number, content: Content): void {
    this.probe({
      type: 'transfer',
      direction: content.kind === 'request' ? 'backward' : 'forward',
      segment: 0,
      path: 0,
      tag: tag - this.window.head,
      from: sender === null ? null : sender.id,
      ...content,
    });
  }
}

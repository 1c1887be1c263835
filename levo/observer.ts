import type { MachineEvent, OperandName, Probe, TransferEvent } from '../core/events.js';
import { Kind, NO_REGISTER, REGISTERS } from '../core/isa/instruction.js';
import { joinHalves } from '../core/station/describe.js';
import type { OperandBlock } from '../core/station/operand-block.js';
import { FILTER_TAG, GUESS_TAG, NO_TAG, Snarf } from '../core/station/snarf-rule.js';
import { firstByte, highBits, lowBits } from '../core/station/word.js';
import type { LoadWatcher } from '../fabric/load-snooper.js';
import { type Transfer, TransferKind } from '../fabric/transfer.js';
import type { RegisterFilter } from '../filters/register-filter.js';
import type { DisjointPath } from './dee/disjoint-path.js';
import type { PredicateTransfer } from './predication/predication.js';
import type { LevoBank } from './window/bank.js';
import { MAINLINE, type Segment } from './window/segment.js';
import type { LevoStation } from './window/station.js';
import type { Window } from './window/window.js';

const OUTCOMES = { [Snarf.Ignored]: 'ignored', [Snarf.Equal]: 'equal', [Snarf.Changed]: 'changed' } as const;
/** The id of a station that no observer knows of: one that is being loaded, has been squashed, or only holds a place. */
const UNNAMED = -1;

/** Turns what happens in a Levo into events. It exists only when someone watches. */
export class Observer implements LoadWatcher {
  private nextId = 0;
  private readonly named = new Set<LevoStation>();
  /** For each segment, what the filter unit above it was last said to hold. */
  private readonly held = new Map<Segment, (bigint | null)[]>();

  constructor(
    private readonly probe: Probe,
    private readonly window: () => Window,
  ) {}

  dispatched(segment: Segment): void {
    if (segment.forkRow < 0) this.holdAll(segment, segment.top.registers);
    for (let row = segment.forkRow + 1; row < segment.count; row++) {
      const station = segment.stations[row];
      station.id = this.nextId++;
      this.named.add(station);
      const { id, instruction, enabled } = station;
      this.probe({
        type: 'dispatch',
        id,
        station: segment.firstStation + row,
        instruction,
        path: segment.path,
        enabled,
      });
      this.guesses(station);
    }
  }

  private guesses(station: LevoStation): void {
    for (const name of ['source1', 'source2', 'source3'] as const) {
      const { tag, register, low, high } = station[name];
      if (tag !== GUESS_TAG) continue;
      const value = joinHalves(low, high);
      const content = { direction: 'forward', operand: 'register', kind: 'guess', address: register, value } as const;
      this.transfer(station.segment, content, null, tag);
      this.snoop(station, name, Snarf.Changed, NO_TAG);
    }
  }

  enabled(station: LevoStation): void {
    this.tell(station, { type: 'predicate', id: station.id, enabled: station.enabled });
  }

  execute(station: LevoStation, latency: number): void {
    const sources = [station.source1, station.source2, station.source3];
    const producers = sources.map((block) => this.producerOf(station, block)).filter((id) => id !== UNNAMED);
    this.tell(station, { type: 'execute', id: station.id, latency, producers });
  }

  result(station: LevoStation): void {
    const accesses = station.kind === Kind.Load || station.kind === Kind.Store;
    const value = station.previous.register === NO_REGISTER ? null : joinHalves(station.low, station.high);
    this.tell(station, { type: 'result', id: station.id, value, address: accesses ? station.address : null });
  }

  loadCompleted(station: LevoStation, again: boolean): void {
    if (again) this.execute(station, 0);
    this.result(station);
  }

  leave(station: LevoStation, as: 'committed' | 'disabled' | 'squashed'): void {
    this.tell(station, { type: 'leave', id: station.id, as });
    this.named.delete(station);
  }

  redirect(station: LevoStation): void {
    this.probe({ type: 'redirect', id: station.id, pc: station.nextPc });
  }

  shift(): void {
    const { head, height } = this.window();
    this.probe({ type: 'shift', head: head * height });
  }

  dee(action: 'spawn' | 'switch' | 'release', path: DisjointPath): void {
    this.probe({ type: 'dee', action, id: path.branch.id, column: path.column.number });
    for (const { stations, home, bottom } of path.segments) {
      if (action === 'release') for (const station of stations) this.leave(station, 'squashed');
      else if (home.next !== null && home.bottom.registers.connected) this.holdAll(home.next, bottom.registers);
    }
  }

  /** The mainline's `station` is about to take over from a disjoint path's. */
  replaced(station: LevoStation, by: LevoStation): void {
    this.leave(station, 'squashed');
    this.named.delete(by);
    this.named.add(station);
    this.probe({ type: 'move', id: by.id, station: station.segment.firstStation + station.tag });
  }

  /** `answered` is what the filter unit above did with it, or null if it was not concerned. */
  request(
    segment: Segment,
    operand: TransferEvent['operand'],
    station: LevoStation | null,
    address: number,
    answered: boolean | null,
  ): void {
    const tag = station === null ? segment.stations.length : station.tag;
    const kind = operand === 'predicate' ? 'resend' : 'request';
    this.transfer(segment, { direction: 'backward', operand, kind, address, value: null }, station, tag);
    if (answered === null) return;
    this.probe({
      type: 'filter',
      segment: segment.home.place,
      path: segment.forkRow < 0 ? segment.path : MAINLINE,
      outcome: answered ? 'answered' : 'passed',
    });
  }

  stationForward(station: LevoStation): void {
    const kind = station.enabled ? 'result' : 'relay';
    const value = joinHalves(station.sentLow, station.sentHigh);
    const content = {
      direction: 'forward',
      operand: 'register',
      kind,
      address: station.previous.register,
      value,
    } as const;
    this.transfer(station.segment, content, station, station.tag);
  }

  filterForward(segment: Segment, sent: TransferKind, address: number): void {
    const { registers } = segment.top;
    const kind = sent === TransferKind.Answer ? 'answer' : 'update';
    const value = joinHalves(registers.low(address), registers.high(address));
    this.transfer(segment, { direction: 'forward', operand: 'register', kind, address, value }, null, FILTER_TAG);
  }

  memoryForward(segment: Segment, sender: LevoStation | null, transfer: Transfer): void {
    const { mask } = transfer;
    const offset = firstByte(mask || 1);
    const nullifies = transfer.kind === TransferKind.Nullify;
    const passed = transfer.kind === TransferKind.Answer ? 'answer' : 'update';
    const kind = nullifies ? 'nullify' : sender === null ? passed : 'store';
    const value = nullifies
      ? null
      : joinHalves(transfer.low & lowBits(mask), transfer.high & highBits(mask)) >> BigInt(8 * offset);
    const content = {
      direction: 'forward',
      operand: 'memory',
      kind,
      address: transfer.address + offset,
      value,
    } as const;
    this.transfer(segment, content, sender, transfer.tag);
  }

  predicateForward(
    segment: Segment,
    sender: LevoStation | null,
    { kind, tag, through, target }: PredicateTransfer,
  ): void {
    const address = sender !== null && sender.liveTarget() === target && target >= 0 ? sender.handsTo : target;
    this.transfer(
      segment,
      { direction: 'forward', operand: 'predicate', kind, address, value: through ? 1n : 0n },
      sender,
      tag,
    );
  }

  snooped(bank: LevoBank, block: OperandBlock, outcome: Snarf, heldTag: number): void {
    for (let bits = block.first | block.second | block.third | block.overwriter; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      for (const name of ['source1', 'source2', 'source3', 'previous'] as const) {
        if (station[name] === block) this.snoop(station, name, outcome, heldTag);
      }
    }
  }

  loadSnooped(station: LevoStation, outcome: Snarf, heldTag: number): void {
    this.snoop(station, 'memory', outcome, heldTag);
  }

  predicateSnooped(station: LevoStation, outcome: Snarf, heldTag: number): void {
    this.snoop(station, 'predicate', outcome, heldTag);
  }

  /** The filter unit below the segment heard the latest transfer. */
  atFilter(segment: Segment, passed: boolean): void {
    if (!segment.bottom.registers.connected) return;
    this.probe({
      type: 'filter',
      segment: this.placeBelow(segment),
      path: segment.path,
      outcome: passed ? 'passed' : 'dropped',
    });
  }

  registerAtFilter(segment: Segment, register: number, changed: boolean, passed: boolean): void {
    this.atFilter(segment, passed);
    const { registers } = segment.bottom;
    if (changed && registers.connected && segment.next !== null) this.hold(segment.next, registers, register);
  }

  /** Units are copied whole at dispatch and at a switch, with no transfer to tell of it. */
  private holdAll(below: Segment, filter: RegisterFilter): void {
    for (let register = 0; register < REGISTERS; register++) this.hold(below, filter, register);
  }

  private hold(below: Segment, filter: RegisterFilter, register: number): void {
    const held = this.held.get(below) ?? new Array(REGISTERS).fill(0n);
    const value = filter.holds(register) ? joinHalves(filter.low(register), filter.high(register)) : null;
    if (held[register] === value) return;
    held[register] = value;
    this.held.set(below, held);
    this.probe({ type: 'hold', segment: below.home.place, path: below.path, register, value });
  }

  private placeBelow({ home }: Segment): number {
    return (home.next ?? home).place;
  }

  private tell(station: LevoStation, event: MachineEvent): void {
    if (this.named.has(station)) this.probe(event);
  }

  private snoop(station: LevoStation, operand: OperandName, outcome: Snarf, tag: number): void {
    const heldTag = tag === NO_TAG ? null : this.timeTag(station.segment, tag);
    this.tell(station, { type: 'snoop', id: station.id, operand, outcome: OUTCOMES[outcome], heldTag });
  }

  /** A filter unit's tag shows as that of the station just above it. */
  private timeTag(segment: Segment, tag: number): number {
    return this.window().timeTagOf(segment) + Math.max(tag, FILTER_TAG);
  }

  private transfer(
    segment: Segment,
    content: Pick<TransferEvent, 'direction' | 'operand' | 'kind' | 'address' | 'value'>,
    sender: LevoStation | null,
    tag: number,
  ): void {
    this.probe({
      type: 'transfer',
      direction: content.direction,
      operand: content.operand,
      kind: content.kind,
      segment: segment.home.place,
      path: segment.path,
      tag: this.timeTag(segment, tag),
      from: sender !== null && this.named.has(sender) ? sender.id : null,
      address: content.address,
      value: content.value,
    });
  }

  /** Follows a value back through the filter units to the station that sent it, if that is still in the window. */
  private producerOf(consumer: LevoStation, block: OperandBlock): number {
    if (block.register === NO_REGISTER) return UNNAMED;
    const window = this.window();
    let { segment } = consumer;
    let { tag } = block;
    if (tag < segment.forkRow) segment = segment.home;
    for (let at = window.segments.indexOf(segment.home, window.first); tag === FILTER_TAG && at > window.first; ) {
      segment = window.segments[--at];
      tag = segment.bottom.registers.tag(block.register);
    }
    return tag >= 0 && this.named.has(segment.stations[tag]) ? segment.stations[tag].id : UNNAMED;
  }
}

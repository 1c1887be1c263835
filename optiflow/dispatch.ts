import { Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { STATION_WORDS } from '../core/station/records.js';
import type { Backwarding } from './backwarding.js';
import { FlowBank } from './bank.js';
import { accessesOf, NEVER } from './load-store-queue.js';
import type { Parts } from './parts.js';
import { type Bank, banks, kindOf, kinds, names, namesOf, stations } from './records.js';

/** Loads decoded instructions into the next stations, in order. It looks at no dependence. */
export class Dispatch {
  private nextId = 0;
  private readonly width: number;
  /** All ones if a station executes every integer operation by itself, or those that read one register at most. */
  private readonly allLocal: number;
  private readonly simpleLocal: number;
  private readonly preloads: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly backwarding: Backwarding,
  ) {
    const { config } = parts;
    this.width = config['optiflow.dispatchWidth'];
    this.allLocal = config['optiflow.stationAlu'] === 'all' ? -1 : 0;
    this.simpleLocal = config['optiflow.stationAlu'] === 'simple' ? -1 : 0;
    this.preloads = config['optiflow.operandsAtDispatch'];
  }

  /** Returns how many it loaded. */
  step(): number {
    const { queue, window, core } = this.parts;
    const most = Math.min(this.width, window.room(), queue.fetched - queue.dispatched);
    let loaded = 0;
    while (loaded < most) {
      const room = Math.min(most - loaded, window.roomInBank());
      const count = this.loadBank(room);
      loaded += count;
      if (count < room) break;
    }
    core.dispatched += loaded;
    return loaded;
  }

  /** Loads up to `room` stations, all in the bank at the tail, and returns how many. */
  private loadBank(room: number): number {
    const { queue, window, accesses, instructions, clock, observer } = this.parts;
    const { last: bank, tail } = window;
    const { entries, mask, dispatched } = queue;
    const { nextId } = this;
    const { now } = clock;
    const mostAccesses = accesses.limit();
    let accessCount = accesses.dispatched;
    let count = 0;
    for (let station = window.vacant(); count < room; count++, station = (station + STATION_WORDS) | 0) {
      const slot = (dispatched + count) & mask;
      const { instruction, arrivesAt, followedNext } = entries[slot];
      const withIt = accessCount + accessesOf(instruction.kind);
      if (arrivesAt > now || withIt > mostAccesses) break;
      accessCount = withIt;
      stations.tag[station] = tail + count;
      stations.id[station] = nextId + count;
      stations.follows[station] = followedNext;
      stations.accesses[station] = accessCount;
      FlowBank.load(bank, station, slot, instruction);
      instructions[slot] = instruction;
    }
    if (count === 0) return 0;
    queue.dispatched += count;
    accesses.dispatched = accessCount;
    this.nextId = (nextId + count) | 0;
    banks.local[bank] = this.localAmong(bank);
    window.extend(count);
    if (observer !== null || this.preloads === true) this.announce(tail, count);
    return count;
  }

  private announce(first: number, count: number): void {
    const { window, observer } = this.parts;
    for (let tag = first; tag < first + count; tag++) {
      observer?.dispatched(window.at(tag));
      if (this.preloads) this.backwarding.preload(window.at(tag));
    }
  }

  /** The first cycle in which the next instruction can be loaded, if nothing is fetched or retired until then. */
  wakesAt(): number {
    const { queue, window, accesses } = this.parts;
    if (queue.dispatched === queue.fetched || window.room() === 0) return NEVER;
    const entry = queue.at(queue.dispatched);
    return accesses.admits(entry.instruction.kind) ? entry.arrivesAt : NEVER;
  }

  /** The stations that need no function unit. */
  private localAmong(bank: Bank): number {
    const none = namesOf(bank, NO_REGISTER);
    const simple = names.first[none] | names.second[none];
    const integers = kinds.stations[kindOf(bank, Kind.Alu)] & (this.allLocal | (this.simpleLocal & simple));
    const accesses = kinds.stations[kindOf(bank, Kind.Load)] | kinds.stations[kindOf(bank, Kind.Store)];
    const jumps = kinds.stations[kindOf(bank, Kind.Jump)] | kinds.stations[kindOf(bank, Kind.IndirectJump)];
    return integers | accesses | jumps | kinds.stations[kindOf(bank, Kind.Branch)];
  }
}

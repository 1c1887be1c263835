import { bound } from '../core/bound.js';
import type { Fetched } from '../core/fetch/fetch-queue.js';
import { isAccess } from '../core/isa/instruction.js';
import type { Backwarding } from './backwarding.js';
import { FlowBank } from './bank.js';
import { NEVER } from './load-store-queue.js';
import type { Parts } from './parts.js';
import { type Bank, type Station, stations } from './records.js';
import { StationAlu } from './station-alu.js';

/** Loads decoded instructions into the next stations, in order. It looks at no dependence. */
export class Dispatch {
  private nextId = 0;
  private readonly width: number;
  private readonly alu: StationAlu;
  private readonly preloads: boolean;

  constructor(
    private readonly parts: Parts,
    private readonly backwarding: Backwarding,
  ) {
    const { config } = parts;
    this.width = config['optiflow.dispatchWidth'];
    this.alu = new StationAlu(config, parts.guest.isa);
    this.preloads = config['optiflow.operandsAtDispatch'];
  }

  /** Returns whether it loaded any. */
  step(): boolean {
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
    return loaded !== 0;
  }

  /** Loads up to `room` stations, all in the bank at the tail, and returns how many. */
  private readonly loadBank = bound((room: number): number => {
    const { queue, window, accesses, clock, observer } = this.parts;
    const { last, tail } = window;
    let count = 0;
    for (; count < room; count++) {
      const entry = queue.at(queue.dispatched + count);
      if (entry.arrivesAt > clock.now || !accesses.admits(entry.instruction.kind)) break;
      const station = window.vacant(count);
      stations.tag[station] = tail + count;
      this.load(last, station, entry);
    }
    if (count === 0) return 0;
    queue.dispatched += count;
    window.extend(count);
    if (observer !== null || this.preloads === true) this.announce(tail, count);
    return count;
  });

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

  private load(bank: Bank, station: Station, { instruction, slot, followedNext }: Fetched): void {
    const { instructions, accesses } = this.parts;
    instructions[slot] = instruction;
    FlowBank.load(bank, station, slot, instruction, this.alu.executes(instruction));
    accesses.dispatched += +isAccess(instruction.kind);
    stations.id[station] = this.nextId;
    this.nextId = (this.nextId + 1) | 0;
    stations.follows[station] = followedNext;
    stations.accesses[station] = accesses.dispatched;
  }
}

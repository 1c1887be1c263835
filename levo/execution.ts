import { ALL_BITS, bitsIf, countBits, onlyLowest } from '../core/bits.js';
import { bound } from '../core/bound.js';
import { type Clock, isLater } from '../core/clock.js';
import type { CommitUnit } from '../core/commit/commit-unit.js';
import { isPipelined } from '../core/config/latency.js';
import { type Instruction, Kind } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import type { GuestMemory } from '../core/program/guest.js';
import { IssueStation } from '../core/station/issue-station.js';
import { LoadStation } from '../core/station/load-station.js';
import { OperandOracle } from '../core/station/operand-oracle.js';
import { NO_STATIONS } from '../core/station/records.js';
import { StationBank } from '../core/station/station-bank.js';
import { StoreStation } from '../core/station/store-station.js';
import type { Buses } from '../fabric/buses.js';
import { EXECUTE } from '../fabric/gate.js';
import type { Observer } from './observer.js';
import type { Parts } from './parts.js';
import type { Steering } from './steering.js';
import type { WildLoads } from './wild-loads.js';
import { banks, LevoBank } from './window/bank.js';
import type { StationMask } from './window/records.js';
import { type Bank, type Station, stations } from './window/records.js';
import type { Window } from './window/window.js';

/** The processing elements. Each starts one execution a cycle for its sharing group: the oldest, mainline first. */
export class Execution {
  private readonly clock: Clock;
  private readonly window: Window;
  private readonly instructions: readonly Instruction[];
  private readonly datapath: Datapath;
  private readonly memory: GuestMemory;
  private readonly buses: Buses;
  private readonly observer: Observer | null;
  private readonly core: Parts['core'];
  private readonly latencies: Int32Array;
  private readonly executesDisabled: boolean;
  private readonly wildLoads: WildLoads;
  /** All ones, unless each station has a processing element to itself. */
  private readonly sharing: number;
  private readonly oracle: OperandOracle | null;

  constructor(
    parts: Parts,
    private readonly steering: Steering,
    commit: CommitUnit,
  ) {
    this.clock = parts.clock;
    this.window = parts.window;
    this.instructions = parts.stream.instructions;
    this.datapath = parts.guest.datapath;
    this.memory = parts.guest.memory;
    this.buses = parts.buses;
    this.observer = parts.observer;
    this.core = parts.core;
    this.latencies = parts.latencies;
    this.executesDisabled = parts.executesDisabled;
    this.wildLoads = parts.wildLoads;
    this.sharing = parts.config['ideal.elements'] ? 0 : ALL_BITS;
    this.oracle = parts.config['ideal.operands'] ? new OperandOracle(commit, parts.stream.capacity) : null;
  }

  /** Shows the mainline to the oracle of `ideal.operands`. A station of a disjoint path has its original's slot. */
  consultOracle(): void {
    const { oracle, window } = this;
    if (oracle === null) return;
    oracle.rewind();
    for (let at = window.first; at < window.end; at++) {
      const { stations: rows, count } = window.segments[at];
      for (let row = 0; row < count; row++) oracle.meet(stations.slot[rows[row]], stations.pc[rows[row]]);
    }
  }

  /** Ends the executions that are due, in the banks from `first` up to `end`. Returns whether any was under way. */
  readonly finish = bound((first: Bank, end: Bank): boolean => {
    let any = NO_STATIONS;
    let bank = first;
    do {
      const ending = this.ending(bank);
      // The result of any other was stored as it began, and needs nothing more.
      const eventful = this.observer === null ? banks.accesses[bank] | banks.needsSteering[bank] : ALL_BITS;
      any |= banks.executing[bank];
      StationBank.finish(bank, ending);
      for (let bits = ending & eventful & ~banks.stale[bank]; bits !== 0; bits &= bits - 1)
        this.end(StationBank.oldest(bank, bits));
      LevoBank.takeRegisterBids(bank);
      bank = banks.following[bank];
    } while (bank !== end);
    return any !== 0;
  });

  /** The stations whose execution ends in this cycle. */
  ending(bank: Bank): StationMask {
    let ending = banks.executing[bank];
    for (let bits = ending & banks.multicycle[bank]; bits !== 0; bits &= bits - 1) {
      if (isLater(stations.finishesAt[StationBank.oldest(bank, bits)], this.clock.now)) ending &= ~onlyLowest(bits);
    }
    return ending;
  }

  private end(station: Station): void {
    const kind = stations.kind[station];
    if (kind === Kind.Load) {
      LoadStation.aim(station, this.instructions[stations.slot[station]].bytes, this.memory);
      this.wildLoads.aimed(station);
    } else if (kind === Kind.Store) StoreStation.aim(station, this.instructions[stations.slot[station]].bytes);
    else if (stations.nextPc[station] !== stations.follows[station]) this.steering.executed(station);
    if (this.observer !== null && IssueStation.hasResult(station)) this.observer.result(station);
  }

  /** Starts executions, in the banks from `first` up to `end`. Returns whether any station wanted to. */
  readonly issue = bound((first: Bank, end: Bank): boolean => {
    let any = NO_STATIONS;
    let bank = first;
    do {
      const home = banks.home[bank];
      const ready = StationBank.ready(bank) & LevoBank.active(bank, this.executesDisabled) & ~banks.arriving[bank];
      const taken = bitsIf(banks.elementTaken[home], bank !== home);
      const candidates = ready & ~taken;
      any |= ready;
      LevoBank.noteElementsTaken(home, candidates === 0 ? taken : taken | this.start(bank, candidates));
      bank = banks.following[bank];
    } while (bank !== end);
    return any !== 0;
  });

  /** Starts the oldest candidate of each sharing group. Returns the members of every group in which it did. */
  private readonly start = bound((bank: Bank, candidates: StationMask): StationMask => {
    const { instructions, datapath, observer, oracle, sharing } = this;
    const { gate } = this.buses;
    const multicycle = banks.multicycle[bank];
    let taken = NO_STATIONS;
    let started = NO_STATIONS;
    let mispredicted = NO_STATIONS;
    let changedOutcome = NO_STATIONS;
    for (let bits = oracle === null ? candidates : oracle.allowedAmong(bank, candidates); bits !== 0; ) {
      const station = StationBank.oldest(bank, bits);
      const bit = onlyLowest(bits);
      bits &= ~bit;
      if (gate !== null && !gate.allows(EXECUTE, station)) continue;
      if ((multicycle & bit) !== 0 && !this.startMulticycle(station)) continue;
      IssueStation.execute(station, instructions[stations.slot[station]], datapath);
      IssueStation.setResult(station, datapath.low, datapath.high);
      const { nextPc } = datapath;
      mispredicted |= bitsIf(bit, nextPc !== stations.handsTo[station]);
      changedOutcome |= bitsIf(bit, nextPc !== stations.follows[station]);
      started |= bit;
      taken |= stations.groupMembers[station] & sharing;
      bits &= ~taken;
      if (observer !== null) observer.execute(station, this.latencies[stations.kind[station]]);
    }
    LevoBank.start(bank, started, mispredicted, changedOutcome);
    this.core.executions += countBits(started);
    return taken;
  });

  /** Returns false if the processing element cannot take the operation yet. */
  private startMulticycle(station: Station): boolean {
    const { now } = this.clock;
    const kind = stations.kind[station];
    const finishesAt = now + this.latencies[kind];
    const needsDivider = !isPipelined(kind) && this.sharing !== 0;
    if (needsDivider && !this.window.segmentOf(station).elementOf(station).claimDivider(now, finishesAt)) return false;
    stations.finishesAt[station] = finishesAt;
    return true;
  }
}

import { NONE } from '../core/arena/handle.js';
import { Ring } from '../core/arena/ring.js';
import { bitsIf, countBits, onlyLowest } from '../core/bits.js';
import { bound } from '../core/bound.js';
import { isLater } from '../core/clock.js';
import type { CommitUnit } from '../core/commit/commit-unit.js';
import { type Instruction, Kind } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { LoadStation } from '../core/station/load-station.js';
import { OperandOracle } from '../core/station/operand-oracle.js';
import { StationBank } from '../core/station/station-bank.js';
import { StoreStation } from '../core/station/store-station.js';
import { FunctionUnits } from '../core/units/function-units.js';
import type { Gate } from '../fabric/gate.js';
import { EXECUTE } from '../fabric/gate.js';
import { banks, FlowBank } from './bank.js';
import type { Parts } from './parts.js';
import type { StationMask } from './records.js';
import { type Bank, type Station, stations } from './records.js';
import type { Operation } from './unit-pipelines.js';
import { operations, UnitPipelines } from './unit-pipelines.js';

/** Executions in the stations themselves, and in the function units behind the issue and result buses. */
export class Execution {
  private readonly units: FunctionUnits;
  private readonly pipelines: UnitPipelines;
  /** Operations in the pipelines, those of squashed stations included. */
  private inFlight = 0;
  private freeIssueBuses = 0;
  private readonly width: number;
  private readonly resultBuses: number;
  private readonly unitDelay: number;
  /** Some executions in a station take more than a cycle. */
  private readonly slowStations: boolean;
  private readonly serialises: boolean;
  private readonly waitsForWriters: boolean;
  private readonly oracle: OperandOracle | null;

  constructor(
    private readonly parts: Parts,
    commit: CommitUnit,
  ) {
    const { config } = parts;
    this.oracle = config['ideal.operands'] ? new OperandOracle(commit, parts.instructions.length) : null;
    this.units = new FunctionUnits(config);
    this.width = config['optiflow.width'];
    this.resultBuses = config['optiflow.resultBuses'];
    this.unitDelay = config['optiflow.unitDelay'];
    this.slowStations = config['latency.alu'] > 1;
    this.serialises = config['optiflow.reexecution'] === 'serial';
    this.waitsForWriters = config['optiflow.waitForWriters'];
    this.pipelines = new UnitPipelines(Math.max(...this.units.latency) + 2 * this.unitDelay);
  }

  /** Ends the executions that are due. Returns whether any was under way. */
  complete(): boolean {
    const { window, clock } = this.parts;
    let any = this.inFlight;
    this.returnResults(this.pipelines.at(clock.now));
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const due = this.ending(bank);
      any |= banks.executing[bank] & banks.local[bank];
      if (due !== 0) this.endInStations(bank, due);
    }
    return any !== 0;
  }

  /** The stations whose own execution ends in this cycle. */
  ending(bank: Bank): StationMask {
    const executing = banks.executing[bank] & banks.local[bank];
    return this.slowStations === false ? executing : dueAmong(bank, executing, this.parts.clock.now);
  }

  /** An execution is void if an operand has changed. Otherwise they are those it began on, so it can be computed now. */
  private readonly endInStations = bound((bank: Bank, due: StationMask): void => {
    const { guest, instructions, observer } = this.parts;
    const { datapath } = guest;
    const valid = due & ~banks.stale[bank];
    StationBank.finish(bank, due);
    for (let bits = due & ~valid; bits !== 0; bits &= bits - 1) stations.executions[StationBank.oldest(bank, bits)]++;
    for (let bits = valid; bits !== 0; bits &= bits - 1) {
      const station = StationBank.oldest(bank, bits);
      const instruction = instructions[stations.slot[station]];
      IssueStation.execute(station, instruction, datapath);
      IssueStation.setResult(station, datapath.low, datapath.high);
      if (instruction.kind !== Kind.Alu) this.end(bank, station, instruction);
      if (observer !== null && IssueStation.hasResult(station)) observer.result(station);
    }
  });

  private end(bank: Bank, station: Station, { kind, bytes }: Instruction): void {
    if (kind === Kind.Load) LoadStation.aim(station, bytes, this.parts.guest.memory);
    else if (kind === Kind.Store) StoreStation.aim(station, bytes);
    else FlowBank.noteMispredicted(bank, stations.bit[station], stations.nextPc[station] !== stations.follows[station]);
  }

  /** Stations take their results off the result buses. */
  returnResults(returns: Ring<Operation>): void {
    const { counts, observer } = this.parts;
    const count = Ring.length(returns);
    for (let at = 0; at < count; at++) {
      const operation = Ring.at(returns, at);
      const station = operations.station[operation];
      const bank = stations.bank[station];
      const bit = stations.bit[station];
      if (stations.id[station] !== operations.id[operation] || (banks.live[bank] & bit) === 0) continue;
      const away = (stations.away[station] - 1) | 0;
      IssueStation.setResult(station, operations.low[operation], operations.high[operation]);
      stations.away[station] = away;
      FlowBank.resultReturned(bank, bit);
      StationBank.finish(bank, bitsIf(bit, away === 0));
      counts.staleResults += +!IssueStation.hasExecuted(station);
      if (observer !== null) observer.result(station);
    }
    this.inFlight -= count;
    Ring.clear(returns);
  }

  /** Starts executions, oldest station first. Returns whether any station wanted to. */
  readonly issue = bound((): boolean => {
    const { window, buses, core, counts, observer } = this.parts;
    const { gate } = buses;
    const { oracle } = this;
    if (oracle !== null) this.consult(oracle);
    let any = 0;
    let refused = 0;
    let started = 0;
    this.freeIssueBuses = this.width;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const local = banks.local[bank];
      let wanting = StationBank.ready(bank) & banks.live[bank];
      if (this.serialises === true) wanting &= ~banks.executing[bank];
      if (this.waitsForWriters === true) wanting &= ~FlowBank.unanswered(bank);
      if (wanting === 0) continue;
      any |= wanting;
      if (gate !== null) wanting = allowedAmong(bank, wanting, gate);
      if (oracle !== null) wanting = oracle.allowedAmong(bank, wanting);
      const starting = wanting & local;
      if (this.slowStations === true || observer !== null) this.timeInStations(bank, starting);
      FlowBank.forgetRequests(bank, starting);
      StationBank.start(bank, starting);
      started = (started + countBits(starting)) | 0;
      if (wanting !== starting) refused |= this.sendToUnits(bank, wanting & ~local);
    }
    const issued = this.width - this.freeIssueBuses;
    this.inFlight += issued;
    core.executions += started + issued;
    counts.issues += issued;
    counts.issueWaits += +(refused !== 0);
    return any !== 0;
  });

  private consult(oracle: OperandOracle): void {
    const { window, instructions } = this.parts;
    oracle.rewind();
    for (let tag = window.head; tag < window.tail; tag++) {
      const slot = stations.slot[window.at(tag)];
      oracle.meet(slot, instructions[slot].pc);
    }
  }

  private timeInStations(bank: Bank, starting: StationMask): void {
    const { clock, observer } = this.parts;
    for (let bits = starting; bits !== 0; bits &= bits - 1) {
      const station = StationBank.oldest(bank, bits);
      const latency = this.units.latency[stations.kind[station]];
      if ((banks.executing[bank] & stations.bit[station]) !== 0) stations.executions[station]++;
      stations.finishesAt[station] = clock.now + latency;
      if (observer !== null) observer.execute(station, latency);
    }
  }

  /**
   * A grant needs an issue bus, a unit of the right type, and a result bus in the cycle when the unit is done.
   * Returns the stations that got none.
   */
  private sendToUnits(bank: Bank, wanting: StationMask): StationMask {
    const { guest, instructions, clock, observer } = this.parts;
    const { datapath } = guest;
    const { now } = clock;
    let issued = 0;
    for (let bits = wanting; bits !== 0 && this.freeIssueBuses !== 0; ) {
      const station = StationBank.oldest(bank, bits);
      const kind = stations.kind[station];
      const latency = (this.units.latency[kind] + 2 * this.unitDelay) | 0;
      const returns = this.pipelines.at((now + latency) | 0);
      if (Ring.length(returns) === this.resultBuses || !this.units.claim(kind, now)) {
        bits &= ~FlowBank.ofKind(bank, kind);
        continue;
      }
      issued |= onlyLowest(bits);
      bits &= bits - 1;
      IssueStation.execute(station, instructions[stations.slot[station]], datapath);
      stations.away[station]++;
      const operation = Ring.push(returns);
      operations.station[operation] = station;
      operations.id[operation] = stations.id[station];
      operations.low[operation] = datapath.low;
      operations.high[operation] = datapath.high;
      this.freeIssueBuses--;
      if (observer !== null) observer.execute(station, latency);
    }
    StationBank.start(bank, issued);
    return wanting & ~issued;
  }
}

function dueAmong(bank: Bank, executing: StationMask, now: number): StationMask {
  let due = 0;
  for (let bits = executing; bits !== 0; bits &= bits - 1) {
    if (!isLater(stations.finishesAt[StationBank.oldest(bank, bits)], now)) due |= onlyLowest(bits);
  }
  return due;
}

function allowedAmong(bank: Bank, wanting: StationMask, gate: Gate): StationMask {
  let allowed = 0;
  for (let bits = wanting; bits !== 0; bits &= bits - 1) {
    if (gate.allows(EXECUTE, StationBank.oldest(bank, bits))) allowed |= onlyLowest(bits);
  }
  return allowed;
}

import { Kind } from '../core/isa/instruction.js';
import { FunctionUnits } from '../core/units/function-units.js';
import { type Arbiter, EXECUTE } from '../fabric/arbiter.js';
import { type FlowBank, Names } from './bank.js';
import { countBits } from './bits.js';
import type { Parts } from './parts.js';
import type { FlowStation } from './station.js';
import { UnitPipelines } from './unit-pipelines.js';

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
  private readonly overlaps: boolean;
  private readonly waitsForWriters: boolean;

  constructor(private readonly parts: Parts) {
    const { config } = parts;
    this.units = new FunctionUnits(config);
    this.width = config['optiflow.width'];
    this.resultBuses = config['optiflow.resultBuses'];
    this.unitDelay = config['optiflow.unitDelay'];
    this.slowStations = config['latency.alu'] > 1;
    this.overlaps = config['optiflow.reexecution'] === 'overlap';
    this.waitsForWriters = config['optiflow.waitForWriters'];
    this.pipelines = new UnitPipelines(Math.max(...this.units.latency) + 2 * this.unitDelay);
  }

  /** Ends the executions that are due. Returns whether any was under way. */
  complete(): boolean {
    const { window, clock } = this.parts;
    let any = this.inFlight;
    if (any !== 0) this.returnResults(clock.now);
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      const executing = bank.executing & bank.local;
      const due = this.slowStations ? dueAmong(bank, executing, clock.now) : executing;
      any |= executing;
      if (due !== 0) this.endInStations(bank, due);
    }
    return any !== 0;
  }

  /** An execution is void if an operand has changed. Otherwise they are those it began on, so it can be computed now. */
  private endInStations(bank: FlowBank, due: number): void {
    const { guest, observer } = this.parts;
    const { datapath } = guest;
    const valid = due & ~bank.stale;
    for (let bits = due ^ valid; bits !== 0; bits &= bits - 1) bank.oldest(bits).executions++;
    for (let bits = valid; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      station.execute(datapath);
      bank.executing &= ~station.bit;
      if (station.kind !== Kind.Alu) this.end(station);
      if (observer !== null && station.hasResult) observer.result(station);
    }
    bank.executing &= ~due;
  }

  private end(station: FlowStation): void {
    const { bank, bit, kind } = station;
    if (kind === Kind.Load) {
      station.aimLoad(this.parts.guest.memory);
      bank.aim(Names.Loaded, station);
    } else if (kind === Kind.Store) {
      station.aimStore();
      bank.aim(Names.Stored, station);
    } else {
      const difference = station.nextPc ^ station.entry.followedNext;
      bank.astray = (bank.astray & ~bit) | (bit & ((difference | -difference) >> 31));
    }
  }

  private returnResults(now: number): void {
    const { counts, observer } = this.parts;
    const returns = this.pipelines.at(now);
    for (let at = 0; at < returns.count; at++) {
      const { station, id, low, high } = returns.operations[at];
      if (station.id !== id || (station.bank.live & station.bit) === 0) continue;
      station.receive(low, high);
      if (!station.executed) counts.staleResults++;
      if (observer !== null) observer.result(station);
    }
    this.inFlight -= returns.count;
    returns.count = 0;
  }

  /** Starts executions, oldest station first. Returns whether any station wanted to. */
  issue(): boolean {
    const { window, buses, counts } = this.parts;
    const { arbiter } = buses;
    let any = 0;
    let refused = 0;
    this.freeIssueBuses = this.width;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      let wanting = bank.ready() & bank.live;
      if (this.waitsForWriters) wanting &= ~bank.unanswered();
      if (!this.overlaps) wanting &= ~bank.executing;
      any |= wanting;
      if (arbiter !== null) wanting = allowedAmong(bank, wanting, arbiter);
      if ((wanting & bank.local) !== 0) this.startInStations(bank, wanting & bank.local);
      if ((wanting & ~bank.local) !== 0) refused |= this.sendToUnits(bank, wanting & ~bank.local);
    }
    if (refused !== 0) counts.issueWaits++;
    return any !== 0;
  }

  private startInStations(bank: FlowBank, starting: number): void {
    const { clock, core, observer } = this.parts;
    const { latency } = this.units;
    const restarted = starting & bank.executing;
    bank.forgetRequests(starting);
    bank.stale &= ~starting;
    bank.executing |= starting;
    core.executions += countBits(starting);
    if (!this.slowStations && observer === null) return;
    for (let bits = starting; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      if ((restarted & station.bit) !== 0) station.executions++;
      station.finishesAt = clock.now + latency[station.kind];
      if (observer !== null) observer.execute(station, latency[station.kind]);
    }
  }

  /**
   * A grant needs an issue bus, a unit of the right type, and a result bus in the cycle when the unit is done.
   * Returns the stations that got none.
   */
  private sendToUnits(bank: FlowBank, wanting: number): number {
    const { guest, clock, core, counts, observer } = this.parts;
    const { datapath } = guest;
    const { now } = clock;
    for (let bits = wanting; bits !== 0 && this.freeIssueBuses !== 0; ) {
      const station = bank.oldest(bits);
      const latency = this.units.latency[station.kind] + 2 * this.unitDelay;
      const returns = this.pipelines.at(now + latency);
      if (returns.count === this.resultBuses || !this.units.claim(station.kind, now)) {
        bits &= ~bank.names[Names.Kind + station.kind];
        continue;
      }
      bits ^= station.bit;
      station.issue(datapath);
      returns.add(station, datapath.low | 0, datapath.high | 0);
      this.freeIssueBuses--;
      this.inFlight++;
      core.executions++;
      counts.issues++;
      if (observer !== null) observer.execute(station, latency);
    }
    return wanting & bank.stale;
  }
}

function dueAmong(bank: FlowBank, executing: number, now: number): number {
  let due = 0;
  for (let bits = executing; bits !== 0; bits &= bits - 1) if (bank.oldest(bits).finishesAt <= now) due |= bits & -bits;
  return due;
}

function allowedAmong(bank: FlowBank, wanting: number, arbiter: Arbiter): number {
  let allowed = 0;
  for (let bits = wanting; bits !== 0; bits &= bits - 1) {
    if (arbiter.allows(EXECUTE, bank.oldest(bits))) allowed |= bits & -bits;
  }
  return allowed;
}

import { Kind } from '../core/isa/instruction.js';
import { FunctionUnits } from '../core/units/function-units.js';
import { type Arbiter, EXECUTE } from '../fabric/arbiter.js';
import type { Parts } from './parts.js';
import type { FlowBank, FlowStation } from './station.js';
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
  private readonly overlaps: boolean;
  private readonly waitsForWriters: boolean;

  constructor(private readonly parts: Parts) {
    const { config } = parts;
    this.units = new FunctionUnits(config);
    this.width = config['optiflow.width'];
    this.resultBuses = config['optiflow.resultBuses'];
    this.unitDelay = config['optiflow.unitDelay'];
    this.overlaps = config['optiflow.reexecution'] === 'overlap';
    this.waitsForWriters = config['optiflow.waitForWriters'];
    this.pipelines = new UnitPipelines(Math.max(...this.units.latency) + 2 * this.unitDelay);
  }

  /** Ends the executions that are due. Returns whether any was under way. */
  complete(): boolean {
    const { window, clock } = this.parts;
    let any = this.inFlight !== 0;
    if (any) this.returnResults(clock.now);
    for (let number = window.firstBank; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      if (bank.executing === 0) continue;
      any = true;
      this.finishInStations(bank, clock.now);
    }
    return any;
  }

  /** Starts executions, oldest station first. Returns whether any station wanted to. */
  issue(): boolean {
    const { window, clock, buses, counts } = this.parts;
    const { arbiter } = buses;
    let any = false;
    let refused = false;
    this.freeIssueBuses = this.width;
    for (let number = window.firstBank; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      let wanting = this.waitsForWriters ? bank.ready & ~bank.unanswered : bank.ready;
      if (!this.overlaps) wanting &= ~(bank.executing | bank.away);
      if (wanting === 0) continue;
      any = true;
      if (arbiter !== null) wanting = allowed(arbiter, bank, wanting);
      for (let bits = wanting & bank.local; bits !== 0; bits &= bits - 1)
        this.startInStation(bank.oldest(bits), clock.now);
      let waiting = wanting & ~bank.local;
      for (; waiting !== 0 && this.freeIssueBuses !== 0; waiting &= waiting - 1)
        if (!this.sendToUnit(bank.oldest(waiting), clock.now)) refused = true;
      if (waiting !== 0) refused = true;
    }
    if (refused) counts.issueWaits++;
    return any;
  }

  private startInStation(station: FlowStation, now: number): void {
    const { guest, core, accesses, observer } = this.parts;
    const latency = this.units.latency[station.kind];
    if (station.kind === Kind.Load) accesses.forget(station);
    station.execute(guest.datapath, now + latency);
    core.executions++;
    if (observer !== null) observer.execute(station, latency);
  }

  /** A grant needs an issue bus, a unit of the right type, and a result bus in the cycle when the unit is done. */
  private sendToUnit(station: FlowStation, now: number): boolean {
    const { guest, core, counts, observer } = this.parts;
    const { datapath } = guest;
    const latency = this.units.latency[station.kind] + 2 * this.unitDelay;
    const returns = this.pipelines.at(now + latency);
    if (returns.count === this.resultBuses || !this.units.claim(station.kind, now)) return false;
    station.issue(datapath);
    returns.add(station, datapath.low | 0, datapath.high | 0);
    this.freeIssueBuses--;
    this.inFlight++;
    core.executions++;
    counts.issues++;
    if (observer !== null) observer.execute(station, latency);
    return true;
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

  private finishInStations(bank: FlowBank, now: number): void {
    const { guest, observer } = this.parts;
    for (let bits = bank.executing; bits !== 0; bits &= bits - 1) {
      const station = bank.oldest(bits);
      if (station.finishesAt > now || !station.finish(guest.memory)) continue;
      if (station.kind >= Kind.Branch) {
        if (station.nextPc === station.entry.followedNext) bank.astray &= ~station.bit;
        else bank.astray |= station.bit;
      } else if (station.kind !== Kind.Alu) station.aimComparators();
      if (observer !== null && station.hasResult) observer.result(station);
    }
  }
}

function allowed(arbiter: Arbiter, bank: FlowBank, wanting: number): number {
  let granted = 0;
  for (let bits = wanting; bits !== 0; bits &= bits - 1) {
    const station = bank.oldest(bits);
    if (arbiter.allows(EXECUTE, station)) granted |= station.bit;
  }
  return granted;
}

import { NONE } from '../core/arena/handle.js';
import { bound } from '../core/bound.js';
import { Spent } from '../core/clock.js';
import { type CommitUnit, Outcome } from '../core/commit/commit-unit.js';
import { type Instruction, isAccess, isControl, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { IssueStation } from '../core/station/issue-station.js';
import { banks, FlowBank } from './bank.js';
import type { Parts } from './parts.js';
import { type Bank, type Station, stations } from './records.js';
import type { Recovery } from './recovery.js';

/** Tags must stay small integers, so a program that goes this long without a restart is given one. */
const LAST_TAG = 2 ** 30;

/** Retires settled stations one by one, in order. */
export class Retirement {
  /** The head is a store that the data cache refused. */
  storeWaits = false;
  private readonly width: number;

  constructor(
    private readonly parts: Parts,
    private readonly commit: CommitUnit,
    private readonly recovery: Recovery,
  ) {
    this.width = parts.config['optiflow.commitWidth'];
  }

  /** Commits what it can, and returns what the cycle is spent on. */
  step(): Spent {
    const { window, accesses, clock, observer } = this.parts;
    const { recovery } = this;
    this.storeWaits = false;
    if (window.isEmpty()) return recovery.refilling;
    let retired = 0;
    let bank: Bank = NONE;
    let unsettled = 0;
    for (; retired < this.width && !window.isEmpty(); retired++) {
      if (bank !== window.first) {
        bank = window.first;
        unsettled = FlowBank.unsettled(bank);
      }
      const station = window.oldest();
      const bit = stations.bit[station];
      if ((unsettled & bit) !== 0) break;
      const kind = stations.kind[station];
      if (kind === Kind.Store && !accesses.write(station, clock.now)) {
        this.storeWaits = true;
        break;
      }
      if ((banks.mispredicted[bank] & bit) !== 0) recovery.redirect(station);
      const outcome = this.retire(station);
      this.release(bank, station);
      if (outcome === Outcome.Halt) return Spent.Commit;
      if (outcome === Outcome.Restart || window.head === LAST_TAG) {
        recovery.restart(kind === Kind.Serial ? Spent.Serial : Spent.Redirect);
        return Spent.Commit;
      }
    }
    if (retired === 0) return this.blame(window.oldest());
    if (observer !== null) observer.shift();
    return Spent.Commit;
  }

  /** Commits the head station. */
  retire(station: Station): Outcome {
    const { commit } = this;
    const { instructions, core, observer } = this.parts;
    const instruction = instructions[stations.slot[station]];
    if (observer !== null) observer.leave(station, 'committed');
    if (instruction.kind === Kind.Serial) {
      core.executions++;
      return commit.serial(instruction);
    }
    core.reexecutions += stations.executions[station] - 1;
    if (isControl(instruction.kind)) this.train(station, instruction);
    IssueStation.fillRecord(station, instruction, commit.record);
    return commit.retire();
  }

  private readonly train = bound((station: Station, instruction: Instruction): void => {
    const { queue, core, branches } = this.parts;
    const entry = queue.at(stations.slot[station]);
    const nextPc = stations.nextPc[station];
    branches.train(entry.slot, instruction, nextPc);
    const mispredicted = entry.predictedNext !== nextPc;
    if (!mispredicted && entry.redirects === 0) return;
    this.parts.clock.losses.branched(instruction, mispredicted, entry.redirects, true);
    if (!mispredicted) return;
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
  });

  /** The register file takes over the station's tag, and any request that it had yet to answer. */
  private release(bank: Bank, station: Station): void {
    const { window, queue, file, accesses, clock, observer } = this.parts;
    const bit = stations.bit[station];
    const destination = stations.destination[station];
    if (destination !== NO_REGISTER) {
      file.setTag(destination, stations.tag[station]);
      if ((banks.mustSend[bank] & bit) !== 0) file.ask(destination, clock.now);
      if (observer !== null) observer.hold(file, destination);
    }
    accesses.retired += +isAccess(stations.kind[station]);
    if ((banks.redirected[bank] & bit) === 0) this.recovery.refilling = Spent.Fetch;
    window.shift();
    queue.head++;
  }

  private blame(head: Station): Spent {
    const bank = stations.bank[head];
    const bit = stations.bit[head];
    if (this.storeWaits) return Spent.Memory;
    if ((FlowBank.unanswered(bank) & bit) !== 0) return Spent.Operands;
    if (!IssueStation.hasExecuted(head)) return Spent.Execute;
    if ((FlowBank.undecided(bank) & bit) === 0) return Spent.Drain;
    this.parts.clock.losses.awaitLoad(stations.address[head]);
    return Spent.Memory;
  }
}

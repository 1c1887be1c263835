import { Spent } from '../core/clock.js';
import { type CommitUnit, Outcome } from '../core/commit/commit-unit.js';
import { isControl, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { accessesOf } from './load-store-queue.js';
import type { Parts } from './parts.js';
import type { Recovery } from './recovery.js';
import type { FlowStation } from './station.js';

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
    for (; retired < this.width && !window.isEmpty(); retired++) {
      const station = window.oldest();
      const { bank, bit, kind } = station;
      if ((bank.unsettled() & bit) !== 0) break;
      this.storeWaits = kind === Kind.Store && !accesses.write(station, clock.now);
      if (this.storeWaits) break;
      if ((bank.astray & bit) !== 0) recovery.redirect(station);
      const outcome = this.retire(station);
      this.release(station);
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
  retire(station: FlowStation): Outcome {
    const { commit } = this;
    const { core, observer } = this.parts;
    if (observer !== null) observer.leave(station, 'committed');
    if (station.kind === Kind.Serial) {
      core.executions++;
      return commit.serial(station.instruction);
    }
    core.reexecutions += station.executions - 1;
    if (isControl(station.kind)) this.train(station);
    station.fillRecord(commit.record);
    return commit.retire();
  }

  private train({ entry, instruction, nextPc }: FlowStation): void {
    const { core, branches } = this.parts;
    branches.train(entry.slot, instruction, nextPc);
    if (entry.predictedNext === nextPc) return;
    if (instruction.kind === Kind.Branch) core.branchMispredictions++;
    else core.jumpMispredictions++;
  }

  /** The register file takes over the station's tag, and any request that it had yet to answer. */
  private release(station: FlowStation): void {
    const { window, queue, file, accesses, clock, observer } = this.parts;
    const { bank, bit, destination } = station;
    if (destination !== NO_REGISTER) {
      file.tags[destination] = station.tag;
      if ((bank.owing & bit) !== 0) file.ask(destination, clock.now);
      if (observer !== null) observer.hold(file, destination);
    }
    accesses.retired += accessesOf(station.kind);
    if ((bank.redirected & bit) === 0) this.recovery.refilling = Spent.Fetch;
    window.shift();
    queue.head++;
  }

  private blame(head: FlowStation): Spent {
    const { bank, bit } = head;
    if (this.storeWaits) return Spent.Memory;
    if ((bank.unanswered() & bit) !== 0) return Spent.Operands;
    if (!head.executed) return Spent.Execute;
    return (bank.undecided() & bit) !== 0 ? Spent.Memory : Spent.Drain;
  }
}

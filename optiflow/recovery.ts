import { NONE } from '../core/arena/arena.js';
import { Spent } from '../core/clock.js';
import { StationBank } from '../core/station/station-bank.js';
import { FlowBank } from './bank.js';
import type { Parts } from './parts.js';
import { type Bank, banks, type Station, stations } from './records.js';

/** Flushes the window behind a mispredicted branch, and all of it after a serial instruction or a fault. */
export class Recovery {
  /** What an empty window is blamed on. */
  refilling = Spent.Fetch;
  private readonly isEager: boolean;
  /** Branches may act before they reach the head. */
  private readonly watches: boolean;
  /** With ideal fetch the predictions are the truth, and no outcome on a stale operand is acted upon. */
  private readonly heedsOutcomes: boolean;

  constructor(private readonly parts: Parts) {
    this.isEager = parts.config['optiflow.redirect'] === 'eager';
    this.heedsOutcomes = !parts.config['ideal.fetch'];
    this.watches = this.heedsOutcomes && parts.config['optiflow.redirect'] !== 'commit';
  }

  /** Lets the oldest branch that is astray act, if the policy allows. Returns whether it did. */
  step(): boolean {
    const { window } = this.parts;
    if (this.watches === false) return false;
    for (let bank = window.first; bank !== NONE; bank = banks.younger[bank]) {
      const astray = banks.astray[bank] & ~StationBank.unexecuted(bank);
      if (astray === 0) continue;
      return (
        (this.isEager || this.isResolved(bank, astray & -astray)) && this.redirect(StationBank.oldest(bank, astray))
      );
    }
    return false;
  }

  /** A branch is resolved when no operand of it can change any more. */
  private isResolved(bank: Bank, bit: number): boolean {
    for (let older = this.parts.window.first; older !== bank; older = banks.younger[older]) {
      if (FlowBank.unsettled(older) !== 0) return false;
    }
    return ((FlowBank.unsettled(bank) & (bit - 1)) | (FlowBank.undecided(bank) & bit)) === 0;
  }

  /** Turns fetch round behind a branch that is astray. Returns whether it did. */
  redirect(branch: Station): boolean {
    const { queue, fetch, accesses, core, counts, observer } = this.parts;
    const bank = stations.bank[branch];
    const bit = stations.bit[branch];
    if (!this.heedsOutcomes) return false;
    core.redirects++;
    if ((banks.redirected[bank] & bit) !== 0) counts.falseRedirects++;
    banks.redirected[bank] |= bit;
    banks.astray[bank] &= ~bit;
    if (observer !== null) observer.redirect(branch);
    this.squash(stations.tag[branch] + 1);
    accesses.dispatched = stations.accesses[branch];
    stations.follows[branch] = stations.nextPc[branch];
    fetch.redirect(queue.at(stations.slot[branch]), stations.nextPc[branch]);
    this.refilling = Spent.Redirect;
    return true;
  }

  /** Starts afresh from the architected state. */
  restart(blame: Spent): void {
    const { window, file, accesses, fetch, observer } = this.parts;
    this.squash(window.head);
    window.restart();
    accesses.dispatched = 0;
    accesses.retired = 0;
    file.restart();
    fetch.restart();
    this.refilling = blame;
    if (observer !== null) observer.restarted(file);
  }

  private squash(first: number): void {
    const { window, core, observer } = this.parts;
    core.squashed += window.tail - first;
    if (observer !== null) for (let tag = first; tag < window.tail; tag++) observer.leave(window.at(tag), 'squashed');
    window.truncate(first);
  }
}

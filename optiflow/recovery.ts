import { Spent } from '../core/clock.js';
import type { OptiflowConfig } from './parameters.js';
import type { Parts } from './parts.js';
import type { FlowStation } from './station.js';

/** Flushes the window behind a mispredicted branch, and all of it after a serial instruction or a fault. */
export class Recovery {
  /** What an empty window is blamed on. */
  refilling = Spent.Fetch;
  private readonly policy: OptiflowConfig['optiflow.redirect'];
  /** With ideal fetch the predictions are the truth, and no outcome on a stale operand is acted upon. */
  private readonly heedsOutcomes: boolean;

  constructor(private readonly parts: Parts) {
    this.policy = parts.config['optiflow.redirect'];
    this.heedsOutcomes = !parts.config['ideal.fetch'];
  }

  /** Lets the oldest branch that is astray act, if the policy allows. Returns whether it did. */
  step(): boolean {
    const { window } = this.parts;
    if (!this.heedsOutcomes || this.policy === 'commit') return false;
    for (let number = window.firstBank; number <= window.lastBank; number++) {
      const bank = window.bank(number);
      const astray = bank.astray & ~bank.unfinished;
      if (astray !== 0) {
        const branch = bank.oldest(astray);
        return (this.policy === 'eager' || this.isResolved(branch)) && this.redirect(branch);
      }
      if (this.policy === 'resolved' && bank.unfinished !== 0) return false;
    }
    return false;
  }

  /** Turns fetch round behind a branch that is astray. Returns whether it did. */
  redirect(branch: FlowStation): boolean {
    const { fetch, accesses, core, counts, observer } = this.parts;
    if (!this.heedsOutcomes) return false;
    core.redirects++;
    if (branch.redirected) counts.falseRedirects++;
    branch.redirected = true;
    branch.bank.astray &= ~branch.bit;
    if (observer !== null) observer.redirect(branch);
    this.squash(branch.tag + 1);
    accesses.dispatched = branch.accesses;
    fetch.redirect(branch.entry, branch.nextPc);
    this.refilling = Spent.Redirect;
    return true;
  }

  /** Starts afresh from the architected state. */
  restart(blame: Spent): void {
    const { window, file, accesses, fetch, observer } = this.parts;
    this.squash(window.head);
    window.head = 0;
    window.tail = 0;
    accesses.dispatched = 0;
    accesses.retired = 0;
    file.restart();
    fetch.restart();
    this.refilling = blame;
    if (observer !== null) observer.restarted(file);
  }

  /** No operand of the branch can change any more. Its own link value need not have been forwarded. */
  private isResolved(branch: FlowStation): boolean {
    const { window } = this.parts;
    const { bank, bit } = branch;
    if ((bank.unsettled() & (bit | (bit - 1))) !== 0) return false;
    for (let tag = branch.tag - 1; tag >= window.head; tag--) if (!window.at(tag).isSettled()) return false;
    return true;
  }

  private squash(first: number): void {
    const { window, core, observer } = this.parts;
    core.squashed += window.tail - first;
    if (observer !== null) for (let tag = first; tag < window.tail; tag++) observer.leave(window.at(tag), 'squashed');
    window.truncate(first);
  }
}

import { Spent } from '../core/clock.js';
import type { FlowBank } from './bank.js';
import type { Parts } from './parts.js';
import type { FlowStation } from './station.js';

/** Flushes the window behind a mispredicted branch, and all of it after a serial instruction or a fault. */
export class Recovery {
  /** What an empty window is blamed on. */
  refilling = Spent.Fetch;
  private readonly isEager: boolean;
  private readonly waitsForHead: boolean;
  /** With ideal fetch the predictions are the truth, and no outcome on a stale operand is acted upon. */
  private readonly heedsOutcomes: boolean;

  constructor(private readonly parts: Parts) {
    this.isEager = parts.config['optiflow.redirect'] === 'eager';
    this.waitsForHead = parts.config['optiflow.redirect'] === 'commit';
    this.heedsOutcomes = !parts.config['ideal.fetch'];
  }

  /** Lets the oldest branch that is astray act, if the policy allows. Returns whether it did. */
  step(): boolean {
    const { window } = this.parts;
    if (!this.heedsOutcomes || this.waitsForHead) return false;
    for (let bank: FlowBank | null = window.first; bank !== null; bank = bank.younger) {
      const astray = bank.astray & ~bank.unexecuted();
      const bit = astray & -astray;
      // A branch is resolved when no operand of it can change any more.
      if (!this.isEager && ((bank.unsettled() & (bit - 1)) | (bank.undecided() & bit)) !== 0) return false;
      if (astray !== 0) return this.redirect(bank.oldest(astray));
    }
    return false;
  }

  /** Turns fetch round behind a branch that is astray. Returns whether it did. */
  redirect(branch: FlowStation): boolean {
    const { fetch, accesses, core, counts, observer } = this.parts;
    const { bank, bit } = branch;
    if (!this.heedsOutcomes) return false;
    core.redirects++;
    if ((bank.redirected & bit) !== 0) counts.falseRedirects++;
    bank.redirected |= bit;
    bank.astray &= ~bit;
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

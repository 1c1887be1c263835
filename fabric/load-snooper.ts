import type { Datapath } from '../core/isa/isa.js';
import type { IssueStation } from '../core/station/issue-station.js';
import { Snarf } from '../core/station/snarf-rule.js';
import { firstByte } from '../core/station/word.js';
import { type Transfer, TransferKind } from './transfer.js';

export interface LoadWatcher {
  loadSnooped(station: IssueStation, outcome: Snarf, heldTag: number): void;
  /** The load has a new result; `again` if it had taken another from the same address. */
  loadCompleted(station: IssueStation, again: boolean): void;
}

/** Offers memory transfers to the loads that are listening. */
export class LoadSnooper {
  constructor(
    private readonly datapath: Datapath,
    private readonly counts: { executions: number },
    private readonly watcher: LoadWatcher | null,
  ) {}

  /** The transfer must be from an older store or from the memory system. */
  offer(station: IssueStation, transfer: Transfer): void {
    const { memory } = station;
    const operand = memory.load1.word === transfer.address ? memory.load1 : memory.load2;
    if (operand.word !== transfer.address || (operand.mask & transfer.mask) === 0) return;
    const { watcher } = this;
    const heldTag = watcher === null ? 0 : operand.tagOf(firstByte(operand.mask & transfer.mask));
    let outcome: Snarf;
    if (transfer.kind !== TransferKind.Nullify)
      outcome = operand.snarf(transfer.tag, transfer.mask, transfer.low, transfer.high);
    else outcome = operand.nullify(transfer.tag, transfer.mask) ? Snarf.Changed : Snarf.Ignored;
    if (watcher !== null) watcher.loadSnooped(station, outcome, heldTag);
    if (outcome === Snarf.Ignored || !station.reviewLoad(this.datapath, outcome === Snarf.Changed)) return;
    // Taking other bytes for the same address is a re-execution, though it needs no processing element.
    const again = memory.delivered;
    memory.delivered = true;
    if (again) {
      station.executions++;
      this.counts.executions++;
    }
    if (watcher !== null) watcher.loadCompleted(station, again);
  }
}

import { lowestBit } from '../core/bits.js';
import type { Instruction } from '../core/isa/instruction.js';
import type { Datapath } from '../core/isa/isa.js';
import { LoadOperand } from '../core/station/load-operand.js';
import { LoadStation } from '../core/station/load-station.js';
import {
  type Bank,
  banks,
  loadComparators,
  loads,
  SECOND_OPERAND,
  type Station,
  stations,
} from '../core/station/records.js';
import { Snarf } from '../core/station/snarf-rule.js';
import { comparatorOf } from '../core/station/station-bank.js';
import { type Transfer, TransferKind, transfers } from './transfer.js';

export interface LoadWatcher {
  loadSnooped(station: Station, outcome: Snarf, heldTag: number): void;
  /** The load has a new result; `again` if it had taken another from the same address. */
  loadCompleted(station: Station, again: boolean): void;
}

/** The loads of a bank that may be listening for a word. */
export function loadsOf(bank: Bank, word: number): number {
  return banks.loads[bank] & loadComparators.stations[(bank + comparatorOf(word)) | 0];
}

/** Offers memory transfers to the loads that are listening. */
export class LoadSnooper {
  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly datapath: Datapath,
    private readonly counts: { executions: number },
    private readonly watcher: LoadWatcher | null,
  ) {}

  /** The transfer must be from an older store or from the memory system. */
  offer(station: Station, tag: number, transfer: Transfer): void {
    const word = transfers.address[transfer];
    const mask = transfers.mask[transfer];
    let operand = station;
    if (loads.word[operand] !== word) {
      operand += SECOND_OPERAND;
      if (stations.crosses[station] === 0 || loads.word[operand] !== word) return;
    }
    const offered = loads.mask[operand] & mask;
    if (offered === 0) return;
    const { watcher } = this;
    const heldTag = watcher === null ? 0 : LoadOperand.tagOf(operand, lowestBit(offered));
    let outcome: Snarf;
    if (transfers.kind[transfer] !== TransferKind.Nullify)
      outcome = LoadOperand.snarf(operand, tag, mask, transfers.low[transfer], transfers.high[transfer]);
    else outcome = LoadOperand.nullify(operand, tag, mask) ? Snarf.Changed : Snarf.Ignored;
    if (watcher !== null) watcher.loadSnooped(station, outcome, heldTag);
    if (outcome === Snarf.Ignored) return;
    if (!LoadStation.review(station, this.instructions, this.datapath, outcome === Snarf.Changed)) return;
    // Taking other bytes for the same address is a re-execution, though it needs no processing element.
    const again = stations.delivered[station];
    stations.delivered[station] = 1;
    stations.executions[station] += again;
    this.counts.executions += again;
    if (watcher !== null) watcher.loadCompleted(station, again !== 0);
  }
}

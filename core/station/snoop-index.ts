import { NO_REGISTER, REGISTERS } from '../isa/instruction.js';
import type { IssueStation } from './issue-station.js';
import type { OperandBlock } from './operand-block.js';
import type { Snarf } from './snarf-rule.js';

export interface SnoopWatcher {
  snooped(block: OperandBlock, outcome: Snarf, heldTag: number): void;
}

/**
 * The address comparators of one bus segment: for each register, the operand blocks that name it, youngest first.
 * A broadcast visits only the blocks that would match.
 */
export class SnoopIndex {
  private readonly youngest: (OperandBlock | null)[] = new Array(REGISTERS).fill(null);

  constructor(private readonly watcher: SnoopWatcher | null) {}

  clear(): void {
    const { youngest } = this;
    for (let register = 0; register < REGISTERS; register++) youngest[register] = null;
  }

  /** Stations must be added in program order, and each block once. */
  add(block: OperandBlock): void {
    if (block.register === NO_REGISTER) return;
    block.older = this.youngest[block.register];
    this.youngest[block.register] = block;
  }

  /** Offers a register transfer to every station younger than its tag and older than `endTag`. */
  broadcast(register: number, tag: number, low: number, high: number, endTag: number): void {
    const { watcher } = this;
    for (let block = this.youngest[register]; block !== null; block = block.older) {
      const stationTag = block.station.tag;
      if (stationTag <= tag) return;
      if (stationTag >= endTag) continue;
      const heldTag = block.tag;
      const outcome = block.snarf(tag, low, high);
      if (watcher !== null) watcher.snooped(block, outcome, heldTag);
    }
  }

  /** The nearest station before `tag` that writes the register and has broadcast it. */
  holder(register: number, tag: number): IssueStation | null {
    for (let block = this.youngest[register]; block !== null; block = block.older) {
      if (!block.isSource && block.station.tag < tag && block.station.hasForwarded) return block.station;
    }
    return null;
  }
}

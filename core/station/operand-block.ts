import { ifAny } from '../bits.js';
import { type Block, blocks } from './records.js';
import { Snarf, snarfRule } from './snarf-rule.js';

export const OperandBlock = {
  /**
   * Offers the block a transfer that an older station, or the filter unit, sent to its register. Unless that is
   * ignored, the block's stations must then be woken.
   */
  snarf(block: Block, tag: number, low: number, high: number): Snarf {
    const heldTag = blocks.tag[block];
    if (!snarfRule.accepts(tag, heldTag)) return Snarf.Ignored;
    const changed = ifAny((low ^ blocks.low[block]) | (high ^ blocks.high[block]) | blocks.empty[block]);
    blocks.tag[block] = snarfRule.tagAfter(tag, heldTag, changed !== 0);
    blocks.low[block] = low;
    blocks.high[block] = high;
    blocks.empty[block] = 0;
    return Snarf.Equal | changed;
  },
};

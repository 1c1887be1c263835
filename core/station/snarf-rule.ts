/*
 * A time tag orders the writers that one bus can hear: a greater tag is later in the program. Stations have tags
 * from 0 up, and these three come before them all.
 */

/** The operand block has no value yet. */
export const NO_TAG = -3;
/** The value is a prediction, which any transfer replaces. */
export const GUESS_TAG = -2;
/** The value came from the filter unit above the segment, which stands for everything older. */
export const FILTER_TAG = -1;

export enum Snarf {
  /** A closer writer is known. */
  Ignored = 0,
  /** The tag was taken; the value is as before. */
  Equal = 1,
  Changed = -1,
}

/** All ones for `Snarf.Changed`, and otherwise none. */
export function ifChanged(outcome: Snarf): number {
  return outcome >> 1;
}

/** The one rule by which stations and filter units take registers, memory bytes and predicates off a bus. */
export const snarfRule = {
  /**
   * Whether a transfer from an older station replaces what is held (Morano 2007, section 3.2.2). An equal tag is
   * the same writer with a newer value.
   */
  accepts(tag: number, heldTag: number): boolean {
    return tag >= heldTag;
  },

  /** The tag to hold afterwards. It moves even if the value does not, or an older write could win later. */
  tagAfter(tag: number, _heldTag: number, _changed: boolean): number {
    return tag;
  },
};

/*
 * Memory travels in aligned 8-byte words: an address, a mask with a bit a byte, and two int32 halves. An access that
 * crosses a word boundary is two operands.
 */

export const WORD_BYTES = 8;
export const WHOLE_WORD = 0xff;

/** The bits of a word's low half that the mask's bytes occupy. */
export function lowBits(mask: number): number {
  return Math.imul(Math.imul(mask & 15, 0x00204081) & 0x01010101, 0xff);
}

export function highBits(mask: number): number {
  return lowBits(mask >> 4);
}

/** The mask of the bytes in which two words differ, given their exclusive-or. */
export function differingBytes(low: number, high: number): number {
  return nonzeroBytes(low) | (nonzeroBytes(high) << 4);
}

function nonzeroBytes(half: number): number {
  const tops = (((half & 0x7f7f7f7f) + 0x7f7f7f7f) | half) & 0x80808080;
  return Math.imul(tops >>> 7, 0x10204080) >>> 28;
}

/** Four bytes of the 16-byte little-endian value `a, b, c, d`, from byte `offset` (0 to 12). */
export function bytesAt(offset: number, a: number, b: number, c: number, d: number): number {
  const lower = offset < 4 ? a : offset < 8 ? b : offset < 12 ? c : d;
  const shift = (offset & 3) << 3;
  if (shift === 0) return lower;
  const upper = offset < 4 ? b : offset < 8 ? c : d;
  return (lower >>> shift) | (upper << (32 - shift));
}

/** One of 32 bits, by address. A set of words kept as these bits rules out most searches at once. */
export function wordBit(word: number): number {
  return 1 << (word >> 3);
}

/** The numbers of the bytes in a mask. */
export function bytesOf(mask: number): number[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].filter((byte) => ((mask >> byte) & 1) !== 0);
}

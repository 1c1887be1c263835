/*
 * Sets of up to 32 things, kept as the bits of an int32. A mask of all ones or of none also stands for a condition,
 * where a branch would be one that the host cannot predict.
 */

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

export function highestBit(bits: number): number {
  return 31 - Math.clz32(bits);
}

export function countBits(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** All ones, unless the value is zero. */
export function ifAny(value: number): number {
  return (value | -value) >> 31;
}

/** `own`, with the given bits taken from `others`. */
export function mergeBits(own: number, others: number, bits: number): number {
  return own ^ ((own ^ others) & bits);
}

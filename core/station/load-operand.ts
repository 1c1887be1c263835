import { FILTER_TAG, NO_TAG, Snarf, snarfRule } from './snarf-rule.js';
import { differingBytes, firstByte, highBits, lowBits, WORD_BYTES } from './word.js';

/** Stands in place of the common tag while the bytes have different ones. */
const MIXED = NO_TAG - 1;

/** The bytes of one word that a load reads. Each byte has its own time tag, since stores may overlap in part. */
export class LoadOperand {
  word = 0;
  /** The bytes it needs; none if this operand is unused. */
  mask = 0;
  low = 0;
  high = 0;
  /** Needed bytes that have no value. */
  missing = 0;
  /** Needed bytes that have no value, or only a guess. */
  unconfirmed = 0;
  /** Bytes that it has still to ask for. */
  wanted = 0;
  /** Nearly always one writer supplies every byte, and `tags` is not needed. */
  private commonTag = NO_TAG;
  private readonly tags: number[] = new Array(WORD_BYTES).fill(NO_TAG);

  /** A new address: whatever was broadcast to it so far was missed, so every byte must be asked for. */
  aim(word: number, mask: number): void {
    this.word = word;
    this.mask = mask;
    this.commonTag = NO_TAG;
    this.missing = mask;
    this.unconfirmed = mask;
    this.wanted = mask;
  }

  tagOf(byte: number): number {
    return this.commonTag === MIXED ? this.tags[byte] : this.commonTag;
  }

  /** Offers the operand bytes of its word from an older store, or from the filter unit. */
  snarf(tag: number, mask: number, low: number, high: number): Snarf {
    const differing = differingBytes(low ^ this.low, high ^ this.high) | this.missing;
    const taken = this.takeTag(tag, mask & this.mask, differing);
    if (taken === 0) return Snarf.Ignored;
    this.missing &= ~taken;
    if (tag >= FILTER_TAG) this.unconfirmed &= ~taken;
    if ((differing & taken) === 0) return Snarf.Equal;
    this.low ^= (this.low ^ low) & lowBits(taken);
    this.high ^= (this.high ^ high) & highBits(taken);
    return Snarf.Changed;
  }

  /** Applies the snarf rule to each byte offered, and returns those that accept. */
  takeTag(tag: number, offered: number, differing: number): number {
    const { commonTag } = this;
    if (offered === this.mask && commonTag !== MIXED) {
      if (!snarfRule.accepts(tag, commonTag)) return 0;
      this.commonTag = snarfRule.tagAfter(tag, commonTag, (differing & offered) !== 0);
      return offered;
    }
    const tags = this.spreadTags();
    let taken = 0;
    for (let bytes = offered; bytes !== 0; bytes &= bytes - 1) {
      const bit = bytes & -bytes;
      const byte = firstByte(bit);
      if (!snarfRule.accepts(tag, tags[byte])) continue;
      tags[byte] = snarfRule.tagAfter(tag, tags[byte], (differing & bit) !== 0);
      taken |= bit;
    }
    return taken;
  }

  /**
   * An older store withdraws bytes. Bytes under an earlier tag go too, since that store may have been about to
   * answer the request for them. Returns whether any went.
   */
  nullify(tag: number, mask: number): boolean {
    const tags = this.spreadTags();
    let lost = 0;
    for (let bytes = mask & this.mask; bytes !== 0; bytes &= bytes - 1) {
      const byte = firstByte(bytes);
      if (!snarfRule.accepts(tag, tags[byte])) continue;
      tags[byte] = NO_TAG;
      lost |= 1 << byte;
    }
    if (lost === this.mask) this.commonTag = NO_TAG;
    this.missing |= lost;
    this.unconfirmed |= lost;
    this.wanted |= lost;
    return lost !== 0;
  }

  /** Takes over the bytes that a load on another path holds, as guesses to be confirmed on this one. */
  guessFrom(other: LoadOperand): void {
    this.aim(other.word, other.mask);
    this.low = other.low;
    this.high = other.high;
    this.missing = other.missing;
  }

  private spreadTags(): number[] {
    const { tags, commonTag } = this;
    if (commonTag !== MIXED) for (let byte = 0; byte < WORD_BYTES; byte++) tags[byte] = commonTag;
    this.commonTag = MIXED;
    return tags;
  }
}

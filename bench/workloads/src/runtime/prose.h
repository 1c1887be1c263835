/* Text with the statistics of prose: a skewed vocabulary, words that tend to follow one another, and sentences. */
#pragma once
#include "runtime.h"

enum { VOCABULARY = 400, LONGEST_WORD = 10, PROSE_SLACK = LONGEST_WORD + 2 };

/* Fills length bytes, none of them zero, and may overrun by PROSE_SLACK. */
static void write_prose(uint8_t *text, int length) {
  static const char letters[] = "eeettaaooiinnsshhrrdlcumwfgypbvk";
  static struct word {
    uint8_t spelling[LONGEST_WORD];
    int length;
    struct word *follower;
  } words[VOCABULARY];

  for (int rank = 0; rank < VOCABULARY; rank++) {
    struct word *word = &words[rank];
    word->length = 2 + random_below(rank < 20 ? 3 : LONGEST_WORD - 1);
    for (int i = 0; i < word->length; i++) word->spelling[i] = letters[random_below(COUNT(letters) - 1)];
    word->follower = &words[random_skewed(VOCABULARY)];
  }

  const struct word *word = words;
  for (uint8_t *end = text + length; text < end;) {
    uint32_t dice = random_bits() >> 24;
    word = dice % 4 == 0 ? word->follower : &words[random_skewed(VOCABULARY)];
    for (int i = 0, count = word->length; i < count; i++) *text++ = word->spelling[i];
    if (dice < 32) *text++ = dice < 16 ? '.' : ',';
    *text++ = dice < 4 ? '\n' : ' ';
  }
}

/* The Burrows-Wheeler transform by three-way radix quicksort, then move-to-front and run-length coding.
   Check: the inverse transform, which does no sorting, must give back the text. */
#include "runtime/prose.h"

enum { BLOCK = 18500, SMALL_RANGE = 10 };
enum { RUN_ONE, RUN_TWO }; /* the digits of a run of zeros; a rank r above zero is coded as r + 1 */

/* The block's last byte is its only zero, so suffixes sort as rotations do. */
static uint8_t text[BLOCK + PROSE_SLACK], last_column[BLOCK], decoded_column[BLOCK], restored[BLOCK];
static int suffixes[BLOCK], successor[BLOCK];
static uint16_t codes[BLOCK];

static bool sorts_before(const uint8_t *a, const uint8_t *b) {
  while (*a == *b) a++, b++;
  return *a < *b;
}

static void insertion_sort(int *range, int count, const uint8_t *keys) {
  for (int i = 1; i < count; i++) {
    int suffix = range[i], at = i;
    for (; at > 0 && sorts_before(keys + suffix, keys + range[at - 1]); at--) range[at] = range[at - 1];
    range[at] = suffix;
  }
}

static int median(int a, int b, int c) { return max(min(a, b), min(max(a, b), c)); }

/* The suffixes in range agree on their first depth bytes. */
static void sort_suffixes(int *range, int count, int depth) {
  for (; count > SMALL_RANGE; depth++) {
    const uint8_t *keys = text + depth;
    int pivot = median(keys[range[0]], keys[range[count / 2]], keys[range[count - 1]]);
    int below = 0, above = count;
    for (int at = 0; at < above;) {
      int key = keys[range[at]];
      if (key > pivot) {
        above--;
        SWAP(range[at], range[above]);
        continue;
      }
      if (key < pivot) {
        SWAP(range[at], range[below]);
        below++;
      }
      at++;
    }
    sort_suffixes(range, below, depth);
    sort_suffixes(range + above, count - above, depth);
    range += below;
    count = above - below;
  }
  insertion_sort(range, count, text + depth);
}

/* Where each byte value's bucket starts once the bytes are in order. */
static void find_buckets(const uint8_t *bytes, int start[257]) {
  memset(start, 0, 257 * sizeof *start);
  for (int i = 0; i < BLOCK; i++) start[bytes[i] + 1]++;
  for (int byte = 0; byte < 256; byte++) start[byte + 1] += start[byte];
}

static void transform(void) {
  int next[257];
  find_buckets(text, next);
  for (int i = 0; i < BLOCK; i++) suffixes[next[text[i]]++] = i;
  for (int byte = 0, start = 0; byte < 256; start = next[byte++])
    sort_suffixes(suffixes + start, next[byte] - start, 1);
  for (int i = 0; i < BLOCK; i++) last_column[i] = text[(suffixes[i] ? suffixes[i] : BLOCK) - 1];
}

static void invert(void) {
  int next[257];
  find_buckets(decoded_column, next);
  for (int row = 0; row < BLOCK; row++) successor[next[decoded_column[row]]++] = row;
  for (int i = 0, row = successor[0]; i < BLOCK; i++) restored[i] = decoded_column[row = successor[row]];
}

static void reset_recency(uint8_t recent[256]) {
  for (int byte = 0; byte < 256; byte++) recent[byte] = byte;
}

static uint16_t *put_run(uint16_t *to, int run) {
  for (; run; run = (run - 1) / 2) *to++ = run % 2 ? RUN_ONE : RUN_TWO;
  return to;
}

static int encode(void) {
  uint8_t recent[256];
  uint16_t *to = codes;
  int run = 0;
  reset_recency(recent);
  for (int i = 0; i < BLOCK; i++) {
    uint8_t byte = last_column[i], carried = recent[0];
    if (byte == carried) {
      run++;
      continue;
    }
    to = put_run(to, run);
    run = 0;
    int rank = 0;
    while (carried != byte) {
      rank++;
      SWAP(carried, recent[rank]);
    }
    recent[0] = byte;
    *to++ = rank + 1;
  }
  return put_run(to, run) - codes;
}

static int decode(int count) {
  uint8_t recent[256], *to = decoded_column;
  reset_recency(recent);
  for (int i = 0, place = 1; i < count; i++) {
    if (codes[i] <= RUN_TWO) {
      for (int run = place << codes[i]; run; run--) *to++ = recent[0];
      place *= 2;
      continue;
    }
    int rank = codes[i] - 1;
    uint8_t byte = recent[rank];
    for (; rank; rank--) recent[rank] = recent[rank - 1];
    *to++ = recent[0] = byte;
    place = 1;
  }
  return to - decoded_column;
}

int main(void) {
  write_prose(text, BLOCK);
  text[BLOCK - 1] = 0;
  input_ready();
  transform();
  int count = encode();
  require(decode(count) == BLOCK, "the codes give a block of another size");
  invert();
  require(same_bytes(text, restored, BLOCK), "the round trip changed the text");
  print("blocksort: %d bytes sorted into %d codes and restored\n", BLOCK, count);
  return 0;
}

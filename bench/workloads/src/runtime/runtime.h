/* All that the workloads have in place of a C library. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define SWAP(a, b) do { __typeof__(a) held = (a); (a) = (b); (b) = held; } while (0)

/* Writes to standard output. Knows %d, %x and %s. */
void print(const char *format, ...);
_Noreturn void fail(const char *reason);

/* Does nothing: its symbol marks where making the input ends and the work begins. */
void input_ready(void);

void *memset(void *to, int byte, size_t count);
void *memcpy(void *restrict to, const void *restrict from, size_t count);
bool same_bytes(const void *a, const void *b, size_t count);

static inline void require(bool holds, const char *reason) {
  if (!holds) fail(reason);
}

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }
static inline int magnitude(int a) { return a < 0 ? -a : a; }

/* The number of bits in value, 0 for 0. */
static inline int bit_length(unsigned value) {
  int length = 0;
  for (; value; value >>= 1) length++;
  return length;
}

extern uint64_t random_state;

static inline uint32_t random_bits(void) {
  random_state = random_state * 6364136223846793005u + 1;
  return random_state >> 32;
}

static inline int random_below(int bound) { return (uint64_t)random_bits() * (uint64_t)bound >> 32; }

/* Below bound, and usually small, as the ranks of words and of popular keys are. */
static inline int random_skewed(int bound) {
  uint64_t fraction = random_bits() >> 16;
  return fraction * fraction * fraction * (uint64_t)bound >> 48;
}

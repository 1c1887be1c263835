#include "runtime.h"

#include <stdarg.h>

enum { CALL_WRITE = 64, CALL_EXIT = 93, STANDARD_OUTPUT = 1 };

uint64_t random_state = 0x2545f4914f6cdd1d;

/* A stack of our own keeps every address, and so every cache miss, independent of arguments and environment. */
__asm__(".bss\n"
        ".balign 64\n"
        ".space 1 << 20\n"
        "stack_top:\n"
        ".text\n"
        ".globl _start\n"
        ".type _start, @function\n"
        "_start:\n"
        ".option push\n"
        ".option norelax\n"
        "  lla gp, __global_pointer$\n"
        ".option pop\n"
        "  lla sp, stack_top\n"
        "  call main\n"
        "  tail finish\n"
        ".size _start, . - _start\n");

static void system_call(long number, long first, long second, long third) {
  register long a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
  register long a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

_Noreturn void finish(int status) {
  for (;;) system_call(CALL_EXIT, status, 0, 0);
}

_Noreturn void fail(const char *reason) {
  print("FAILED: %s\n", reason);
  finish(1);
}

void input_ready(void) {}

static char *put_digits(char *to, unsigned value, unsigned base) {
  if (value >= base) to = put_digits(to, value / base, base);
  *to = "0123456789abcdef"[value % base];
  return to + 1;
}

void print(const char *format, ...) {
  char line[256], *end = line;
  va_list arguments;
  va_start(arguments, format);
  for (; *format; format++) {
    if (*format != '%') {
      *end++ = *format;
    } else if (*++format == 's') {
      for (const char *text = va_arg(arguments, const char *); *text;) *end++ = *text++;
    } else if (*format == 'x') {
      end = put_digits(end, va_arg(arguments, unsigned), 16);
    } else {
      int value = va_arg(arguments, int);
      if (value < 0) *end++ = '-';
      end = put_digits(end, magnitude(value), 10);
    }
  }
  va_end(arguments);
  system_call(CALL_WRITE, STANDARD_OUTPUT, (long)line, end - line);
}

typedef uint64_t __attribute__((may_alias)) Word;

void *memset(void *to, int byte, size_t count) {
  uint8_t *at = to;
  if ((uintptr_t)at % sizeof(Word) == 0)
    for (; count >= sizeof(Word); count -= sizeof(Word), at += sizeof(Word))
      *(Word *)at = (uint8_t)byte * 0x0101010101010101u;
  while (count--) *at++ = byte;
  return to;
}

void *memcpy(void *restrict to, const void *restrict from, size_t count) {
  uint8_t *at = to;
  const uint8_t *source = from;
  if (((uintptr_t)at | (uintptr_t)source) % sizeof(Word) == 0)
    for (; count >= sizeof(Word); count -= sizeof(Word), at += sizeof(Word), source += sizeof(Word))
      *(Word *)at = *(const Word *)source;
  while (count--) *at++ = *source++;
  return to;
}

bool same_bytes(const void *a, const void *b, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (((const uint8_t *)a)[i] != ((const uint8_t *)b)[i]) return false;
  return true;
}

/* The samples print, for the test to look up, one line for each place:
 * "object OFFSET|NAME WITH TYPES|NAME WITHOUT" or "call OFFSET LINE OUTER_LINE". */
#ifndef LIBRR_TESTS_SYMBOLS_SAMPLES_REPORT_H
#define LIBRR_TESTS_SYMBOLS_SAMPLES_REPORT_H

#include <inttypes.h>
#include <link.h>
#include <stdio.h>

static inline uintptr_t offset_of(const volatile void *address) {
  return (uintptr_t)address - _r_debug.r_map->l_addr;
}

/* `name` is expected for `object`, which lies in the variable `whole` that is called `plain`. */
#define REPORT(object, name, whole, plain) report_object(&(object), name, &(whole), plain)

static inline void report_object(const volatile void *object, const char *name,
                                 const volatile void *whole, const char *plain) {
  const uintptr_t inside = (uintptr_t)object - (uintptr_t)whole;
  printf("object %" PRIuPTR "|%s|%s", offset_of(object), name, plain);
  if (inside) printf("+%" PRIuPTR, inside);
  printf("\n");
}

/* Not a tail call, so that the return address lies in the caller. */
#define REPORT_CALL(outer_line)        \
  do {                                 \
    report_call(__LINE__, outer_line); \
    __asm__ volatile("");              \
  } while (0)

__attribute__((noinline, unused)) static void report_call(int line, int outer_line) {
  printf("call %" PRIuPTR " %d %d\n", offset_of(__builtin_return_address(0)) - 1, line, outer_line);
}

#endif

#include "support/memory.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int out_of_memory_status = 2;

void out_of_memory(void) {
  fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
  exit(out_of_memory_status);
}

static void *checked(void *memory) {
  if (!memory) out_of_memory();
  return memory;
}

void *allocate(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size ? size : 1));
}

char *copy_text(const char *text) {
  return checked(strdup(text));
}

char *format_text(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = NULL;
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return checked(length < 0 ? NULL : text);
}

void *reserve(void *items, size_t *capacity, size_t needed, size_t size) {
  if (items && needed <= *capacity) return items;
  size_t grown = *capacity ? *capacity * 2 : 4;
  if (grown < needed) grown = needed;
  char *moved = checked(reallocarray(items, grown, size));
  memset(moved + *capacity * size, 0, (grown - *capacity) * size);
  *capacity = grown;
  return moved;
}

/* The functions of libc whose whole purpose is to allocate a string for the program. libc's own
 * allocations are not ours, so without these wrappers such strings would move between runs. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "intercept/allocation.h"

int __vasprintf_chk(char **result, int flag, const char *format, va_list arguments);
int __asprintf_chk(char **result, int flag, const char *format, ...);

static void *duplicate(uintptr_t caller, const void *text, size_t size, size_t terminator) {
  uint8_t *copy = allocate_for(caller, size + terminator);
  if (copy) memset(mempcpy(copy, text, size), 0, terminator);
  return copy;
}

/* Swaps a string that libc has made for one of ours. */
static int move_in(uintptr_t caller, char **text, int length) {
  char *copy =
      length >= 0 && heap_serves(caller) ? duplicate(caller, *text, (size_t)length, 1) : NULL;
  if (!copy) return length;
  free(*text);
  *text = copy;
  return length;
}

EXPORT char *strdup(const char *text) {
  return heap_serves(CALLER) ? duplicate(CALLER, text, strlen(text), 1) : REAL(strdup)(text);
}

EXPORT char *strndup(const char *text, size_t most) {
  if (!heap_serves(CALLER)) return REAL(strndup)(text, most);
  return duplicate(CALLER, text, strnlen(text, most), 1);
}

EXPORT wchar_t *wcsdup(const wchar_t *text) {
  if (!heap_serves(CALLER)) return REAL(wcsdup)(text);
  return duplicate(CALLER, text, wcslen(text) * sizeof *text, sizeof *text);
}

EXPORT int vasprintf(char **result, const char *format, va_list arguments) {
  return move_in(CALLER, result, REAL(vasprintf)(result, format, arguments));
}

EXPORT int __vasprintf_chk(char **result, int flag, const char *format, va_list arguments) {
  return move_in(CALLER, result, REAL(__vasprintf_chk)(result, flag, format, arguments));
}

EXPORT int asprintf(char **result, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = REAL(vasprintf)(result, format, arguments);
  va_end(arguments);
  return move_in(CALLER, result, length);
}

EXPORT int __asprintf_chk(char **result, int flag, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = REAL(__vasprintf_chk)(result, flag, format, arguments);
  va_end(arguments);
  return move_in(CALLER, result, length);
}

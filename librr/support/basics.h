/* Small things that C lacks. They keep no state, so the runtime may use them too. */
#ifndef LIBRR_SUPPORT_BASICS_H
#define LIBRR_SUPPORT_BASICS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t smaller(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

static inline uint64_t larger(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

static inline bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The rest of the text, or NULL if it does not start so. */
static inline const char *after_prefix(const char *text, const char *prefix) {
  return starts_with(text, prefix) ? text + strlen(prefix) : NULL;
}

#endif

/* How the many entry points of stdio are wrapped, a line for each. The wrappers have other names in
 * C than in the symbol table, because libc's headers inline or rename some of them. */
#ifndef LIBRR_INTERCEPT_OUTPUT_ENTRY_H
#define LIBRR_INTERCEPT_OUTPUT_ENTRY_H

#include <stdarg.h>

#include "intercept/output/stream.h"

#define ENTRY(type, name, parameters)                   \
  EXPORT type wrapped_##name parameters __asm__(#name); \
  type wrapped_##name parameters

/* Returns `call`, made in the order of `file`. */
#define ORDERED(type, name, parameters, file, call) \
  ENTRY(type, name, parameters) {                   \
    STAY stay = stream_enter(file);                 \
    return call;                                    \
  }

#define ORDERED_VOID(name, parameters, file, call) \
  ENTRY(void, name, parameters) {                  \
    STAY stay = stream_enter(file);                \
    call;                                          \
  }

/* Returns `call`, which gets the arguments after `format` as `rest`. */
#define VARIADIC(name, parameters, call) \
  ENTRY(int, name, parameters) {         \
    va_list rest;                        \
    va_start(rest, format);              \
    const int result = call;             \
    va_end(rest);                        \
    return result;                       \
  }

#endif

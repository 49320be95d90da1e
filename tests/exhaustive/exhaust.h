/* Running an exhaustive search, and reading its JSON. */
#ifndef LIBRR_TESTS_EXHAUSTIVE_EXHAUST_H
#define LIBRR_TESTS_EXHAUSTIVE_EXHAUST_H

#include "harness/harness.h"
#include "support/memory.h"

/* `options` may be NULL. A find is saved to found.zst. */
struct result exhaust(const char *const *options, const char *const *command);

long field_number(struct result search, const char *name);
void assert_complete(struct result search);

/* For a verdict other than ok, the trace must replay with `status`. */
void assert_finds(struct result search, const char *verdict, int status);

#endif

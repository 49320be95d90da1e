/* How code outside the user's process fails: it fills in one sentence and returns false or NULL.
 * Only a tool's main prints it and picks the exit status. */
#ifndef LIBRR_SUPPORT_ERROR_H
#define LIBRR_SUPPORT_ERROR_H

#include <stdbool.h>

struct error {
  char message[1024];
};

/* Always returns false, so that `return fail(error, ...)` ends a function. */
bool fail(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif

/* The real compiler behind rrcc. */
#ifndef LIBRR_COMPILER_COMPILER_H
#define LIBRR_COMPILER_COMPILER_H

#include "compiler/response.h"

enum family { FAMILY_GCC, FAMILY_CLANG };

struct compiler {
  struct words command; /* such as "ccache gcc -m64"; the first is a path */
  enum family family;
};

/* From the environment's `variable`, or else `fallback`. Returns 0, or the status for a program
 * that was not found or cannot be used. */
int compiler_find(const char *variable, const char *fallback, struct compiler *compiler,
                  struct error *error);

#endif

/* The command line that rrcc gives the real compiler. */
#ifndef LIBRR_COMPILER_FLAGS_H
#define LIBRR_COMPILER_FLAGS_H

#include "compiler/compiler.h"
#include "compiler/request.h"

/* Adds the user's `arguments` to the compiler's command, with ours around them. */
bool flags_add(struct compiler *compiler, const struct request *request, char *const *arguments,
               struct error *error);

#endif

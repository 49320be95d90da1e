/* What a compiler's command line asks for, as far as rrcc must know. */
#ifndef LIBRR_COMPILER_REQUEST_H
#define LIBRR_COMPILER_REQUEST_H

#include "support/error.h"

struct request {
  bool has_input; /* if not, it only asks the compiler about itself */
  bool links;     /* an executable or a shared library */
  bool is_static;
  bool is_exempt;         /* -fno-sanitize=thread: leave this code uninstrumented */
  bool loads_precompiled; /* its first -include is a header that gcc has precompiled */
  const char *rival;      /* a sanitizer that cannot share a program with the hooks, or NULL */
};

/* Looks into response files too. `arguments` ends with NULL. */
bool request_read(char *const *arguments, struct request *request, struct error *error);

#endif

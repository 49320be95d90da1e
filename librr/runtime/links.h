/* A thread's links for store-conditional. A link is the version that was read. */
#ifndef LIBRR_RUNTIME_LINKS_H
#define LIBRR_RUNTIME_LINKS_H

#include <librr.h>

#include "runtime/runtime.h"

struct links {
  const rr_object *object[RR_LINKS_]; /* the latest first */
  uint64_t version[RR_LINKS_];
};

extern HIDDEN __thread struct links links;

#endif

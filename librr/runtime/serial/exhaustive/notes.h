/* What the search keeps about each thread. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_NOTES_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_NOTES_H

#include "runtime/serial/exhaustive/frames.h"
#include "runtime/serial/runner.h"

struct notes {
  struct frames frames; /* as they were when it last lost the turn, or was last described */
  uint64_t extras;      /* a digest of its keys and its allocator's cache, likewise */
  uint64_t held;        /* see exhaustive_hold; before its start, its own argument */
  uintptr_t anchor;     /* of its thread-local storage, or 0 before its first point */
  struct links *links;
};

_Static_assert(sizeof(struct notes) <= sizeof((struct runner *)0)->notes, "they must fit");

static inline struct notes *notes_of(const struct runner *runner) {
  return (struct notes *)runner->notes;
}

#endif

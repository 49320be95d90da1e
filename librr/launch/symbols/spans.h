/* Named ranges of addresses, and the one that holds an address. */
#ifndef LIBRR_LAUNCH_SYMBOLS_SPANS_H
#define LIBRR_LAUNCH_SYMBOLS_SPANS_H

#include <elfutils/libdw.h>
#include <stdint.h>

#include "support/memory.h"

struct span {
  uint64_t start, end;
  const char *symbol; /* as the symbol table spells it, or NULL */
  Dwarf_Die die;      /* its `addr` is NULL if there is none */
};

struct spans {
  VECTOR(struct span) all;
};

/* Adds a span for each range of instructions of `die`. */
void spans_add_code(struct spans *spans, Dwarf_Die *die);

/* Call this after the last addition and before the first search. */
void spans_sort(struct spans *spans);

struct span *spans_find(const struct spans *spans, uint64_t address);

#endif

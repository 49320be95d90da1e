#include "launch/symbols/spans.h"

#include <stdlib.h>
#include <string.h>

void spans_add_code(struct spans *spans, Dwarf_Die *die) {
  Dwarf_Addr base = 0, start = 0, end = 0;
  for (ptrdiff_t next = 0; (next = dwarf_ranges(die, next, &base, &start, &end)) > 0;) {
    /* Linkers leave the code that they discard at address 0 or 1. */
    if (start > 1 && start < end)
      *VECTOR_ADD(&spans->all) = (struct span){.start = start, .end = end, .die = *die};
  }
}

/* A search finds the last of those that start together, so that place goes to the widest, and among
 * aliases to the plainest name: `write`, not `__libc_write`. */
static int compare_spans(const void *left, const void *right) {
  const struct span *a = left, *b = right;
  if (a->start != b->start) return a->start < b->start ? -1 : 1;
  if (a->end != b->end) return a->end < b->end ? -1 : 1;
  if (!a->symbol || !b->symbol) return 0;
  const size_t a_prefix = strspn(a->symbol, "_"), b_prefix = strspn(b->symbol, "_");
  if (a_prefix != b_prefix) return a_prefix > b_prefix ? -1 : 1;
  return strcmp(b->symbol, a->symbol);
}

void spans_sort(struct spans *spans) {
  if (spans->all.count)
    qsort(spans->all.items, spans->all.count, sizeof(struct span), compare_spans);
}

struct span *spans_find(const struct spans *spans, uint64_t address) {
  size_t low = 0, high = spans->all.count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (spans->all.items[middle].start <= address) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low && address < spans->all.items[low - 1].end ? &spans->all.items[low - 1] : NULL;
}

#include "runtime/heap/span.h"

enum { WORD_BITS = 64 };

/* The span has at least `count` free slots, and its lowest ones are taken. */
static void take_slots(struct unit *span, uintptr_t *end, uint32_t count) {
  const uintptr_t first = span_block(span, 0) + (span->span.had_objects ? ENTRY_HAS_OBJECTS : 0);
  const uintptr_t bytes = slot_bytes(span->class);
  uint32_t slot = 0;
  span->span.taken += count;
  for (uint32_t word = 0; count; word++) {
    uint64_t spare = ~span->span.taken_bits[word];
    for (; spare && count; spare &= spare - 1, count--) {
      slot = word * WORD_BITS + (uint32_t)__builtin_ctzll(spare);
      *--end = first + slot * bytes;
    }
    span->span.taken_bits[word] = ~spare;
  }
  if (slot >= span->span.ever_taken) span->span.ever_taken = slot + 1;
}

uint32_t span_take(uint32_t class, uintptr_t *entries, uint32_t count) {
  struct units *partial = &shelves[class].partial;
  const uint32_t slots = slots_in_span(class);
  struct visit visit;
  shelf_enter(&visit, class);
  struct unit *span = LIST_FIRST(partial);
  if (!span && (span = shelf_take(class))) LIST_INSERT_HEAD(partial, span, link);
  const uint32_t spare = span ? slots - span->span.taken : 0;
  if (count > spare) count = spare;
  if (span) take_slots(span, entries + count, count);
  if (span && count == spare) LIST_REMOVE(span, link);
  shelf_leave(&visit);
  return count;
}

void span_give(uint32_t class, const uintptr_t *entries, uint32_t count) {
  const uint32_t slots = slots_in_span(class);
  struct visit visit;
  shelf_enter(&visit, class);
  struct unit *span = NULL;
  for (const uintptr_t *entry = entries; entry < entries + count; entry++) {
    if (!span || *entry - span->start >= SPAN_BYTES) span = unit_at(*entry);
    const uint32_t slot = span_slot(class, *entry);
    const uint64_t bit = UINT64_C(1) << slot % WORD_BITS;
    /* Two threads that free a block at the very same time can both get past its header. */
    if (!(span->span.taken_bits[slot / WORD_BITS] & bit)) continue;
    span->span.taken_bits[slot / WORD_BITS] &= ~bit;
    if (*entry & ENTRY_HAS_OBJECTS) span->span.had_objects = true;
    if (span->span.taken-- == slots) LIST_INSERT_HEAD(&shelves[class].partial, span, link);
    if (span->span.taken) continue;
    LIST_REMOVE(span, link);
    shelf_give(span);
  }
  shelf_leave(&visit);
}

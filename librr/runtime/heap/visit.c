/* The heap as a part of the program's state, for a search that matches states. Freed blocks are
 * shown too, since the program may still read them. Stamps are not: they only grow. */
#include "runtime/heap/cache.h"
#include "runtime/heap/heap.h"
#include "runtime/heap/mapping.h"

static void visit_span(const struct unit *span, heap_visitor *visit, void *context) {
  const uint32_t slots = span->span.ever_taken;
  visit(span->span.taken_bits, round_up(slots, 64) / 8, context);
  for (uint32_t slot = 0; slot < slots; slot++) {
    const uintptr_t block = span_block(span, slot);
    visit(&small_header(block)->seal, sizeof(uint32_t), context);
    visit((const void *)block, block_size(block), context);
  }
}

static void visit_large(const struct unit *unit, heap_visitor *visit, void *context) {
  const uintptr_t block = unit->start + unit->large.offset;
  visit(&unit->large.header.seal, sizeof(uint32_t), context);
  if (block_state(block, &unit->large.header) == BLOCK_USED)
    visit((const void *)block, unit->large.size, context);
}

static void visit_list(const struct units *list, heap_visitor *visit, void *context) {
  for (const struct unit *unit = LIST_FIRST(list); unit; unit = LIST_NEXT(unit, link))
    visit(&unit->start, sizeof unit->start, context);
}

bool heap_visit(heap_visitor *visit, void *context) {
  if (!heap.in_charge || mapping_exists()) return false;
  for (uint32_t class = 0; class < FIRST_MAPPING_CLASS; class ++) {
    const struct shelf *shelf = &shelves[class];
    if (!shelf->count) continue;
    for (uint32_t i = 0; i < shelf->count && class < FIRST_STACK_CLASS; i++)
      (class < SMALL_CLASSES ? visit_span : visit_large)(shelf->table[i], visit, context);
    visit_list(&shelf->partial, visit, context);
    visit_list(&shelf->warm, visit, context);
    visit_list(&shelf->cold, visit, context);
  }
  return true;
}

void heap_visit_own_cache(heap_visitor *visit, void *context) {
  const struct cache *cache = own_caches.any;
  if (!cache) return;
  visit(cache->growth, sizeof cache->growth, context);
  visit(&cache->medium_budget, sizeof cache->medium_budget, context);
  for (const struct bin *bin = cache->bins; bin < cache->bins + SMALL_CLASSES; bin++)
    for (const uintptr_t *entry = bin->top; *entry; entry--) visit(entry, sizeof *entry, context);
}

#include "analysis/diff/accesses.h"

void accesses_open(struct accesses *accesses, const struct execution *execution) {
  *accesses = (struct accesses){.execution = execution,
                                .merge = execution->trace ? merge_open(execution->trace) : NULL};
}

void accesses_close(struct accesses *accesses) {
  if (accesses->merge) merge_close(accesses->merge);
}

struct spot spot_of_entry(const struct sequence_entry *entry, uint32_t object) {
  return (struct spot){.event = {.kind = entry->access == ACCESS_READ ? EVENT_READ : EVENT_WRITE,
                                 .access = entry->access,
                                 .object = object,
                                 .version = entry->version,
                                 .reads = entry->reads,
                                 .count = entry->count},
                       .thread = entry->thread,
                       .line = entry->line};
}

static enum next next_in_text(struct accesses *accesses) {
  const struct sequences *text = accesses->execution->text;
  for (; accesses->sequence < text->objects.count; accesses->sequence++, accesses->entry = 0) {
    const struct sequence *sequence = &text->objects.items[accesses->sequence];
    if (accesses->entry == sequence->entries.count) continue;
    accesses->spot = spot_of_entry(&sequence->entries.items[accesses->entry++],
                                   (uint32_t)accesses->sequence + 1);
    return NEXT_FOUND;
  }
  return NEXT_END;
}

enum next accesses_next(struct accesses *accesses, struct error *error) {
  if (!accesses->merge) return next_in_text(accesses);
  const struct cursor *at = NULL;
  enum next next = NEXT_END;
  while ((next = merge_next_ordered(accesses->merge, &at, error)) == NEXT_FOUND) {
    if (!event_is_in_sequence(&at->event)) continue;
    accesses->spot.event = at->event;
    accesses->spot.thread = at->thread;
    accesses->spot.number = at->number;
    break;
  }
  return next;
}

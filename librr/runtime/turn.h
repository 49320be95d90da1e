/* Waiting for a place in an object's sequence. A read waits for its version; a write for its
 * version and for all the reads of it. Nobody else can move the object past that point, so once
 * the turn has come it stays. */
#ifndef LIBRR_RUNTIME_TURN_H
#define LIBRR_RUNTIME_TURN_H

#include "runtime/object.h"

static inline bool turn_has_come(const struct object *object, const struct event *event) {
  /* A writer stores the version and then the word, so a free word belongs to this version. */
  const uint64_t version = load_acquire(&object->version);
  if (version != event->version || !event->reads) return version >= event->version;
  const uint64_t word = load_acquire(&object->word);
  return !(word & WORD_EXCLUSIVE) && word_reads(word) >= event->reads;
}

/* Spins briefly, then sleeps once. Returns whether the turn has come. */
bool turn_wait(struct object *object, const struct event *event);

#endif

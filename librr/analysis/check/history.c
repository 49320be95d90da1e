#include "analysis/check/history.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/check/naming.h"
#include "trace/cursor.h"

enum {
  NESTINGS = 1 << 21,
  THREADS_ALIKE = 16, /* more threads with one nesting make no new cycle likely */
  KEPT_HOLDS = 32,    /* the outermost and the innermost, of a thread that holds more */
};

struct reading {
  struct history *history;
  struct map alike; /* a nesting's key, to its number of threads and, above, the last plus one */
  uint32_t thread;
  struct holdings holdings;
};

static bool would_wait(const struct event *event) {
  const bool has_deadline = event->value;
  return !has_deadline && (event->kind == EVENT_LOCK || event->kind == EVENT_READ_LOCK ||
                           event->kind == EVENT_WRITE_LOCK);
}

static const struct hold *kept_hold(const struct holdings *holdings, size_t index) {
  const size_t skipped = holdings->all.count > KEPT_HOLDS ? holdings->all.count - KEPT_HOLDS : 0;
  return &holdings->all.items[index < KEPT_HOLDS / 2 ? index : index + skipped].hold;
}

/* The last of the holdings has just been taken. */
static void note_nesting(struct reading *reading) {
  struct history *history = reading->history;
  const struct holdings *holdings = &reading->holdings;
  const uint32_t count =
      holdings->all.count < KEPT_HOLDS ? (uint32_t)holdings->all.count : KEPT_HOLDS;
  uint64_t key = 0;
  for (uint32_t i = 0; i < count; i++) {
    const struct hold *hold = kept_hold(holdings, i);
    key = naming_combine(key, (uint64_t)hold->object << 1 | hold->shared);
  }
  const uint64_t seen = map_get(&reading->alike, key), threads = (uint32_t)seen;
  if (seen >> 32 == reading->thread + 1 || threads == THREADS_ALIKE) return;
  if (history->nestings.count == NESTINGS) {
    history->too_many_nestings = true;
    return;
  }
  *map_at(&reading->alike, key) = (uint64_t)(reading->thread + 1) << 32 | (threads + 1);
  *VECTOR_ADD(&history->nestings) = (struct nesting){
      reading->thread, (uint32_t)history->holds.count, count - 1, *kept_hold(holdings, count - 1)};
  for (uint32_t i = 0; i + 1 < count; i++) *VECTOR_ADD(&history->holds) = *kept_hold(holdings, i);
}

static void note_mark(struct reading *reading, const struct event *event, uint64_t number) {
  struct history *history = reading->history;
  const struct tenure tenure = {reading->thread, {.object = event->object, .event = number}};
  if (event->kind == EVENT_ENTER && event->value) {
    history->violation = tenure;
    history->inside = event->value;
  } else if (event->kind == EVENT_ENTER) {
    *VECTOR_ADD(&history->last_sections) = tenure;
  } else {
    struct tenure *all = history->last_sections.items;
    for (size_t i = history->last_sections.count; i-- > 0 && all[i].thread == reading->thread;) {
      if (all[i].hold.object != event->object) continue;
      memmove(&all[i], &all[i + 1], (--history->last_sections.count - i) * sizeof *all);
      return;
    }
  }
}

static void note_event(struct reading *reading, const struct event *event, uint64_t number) {
  struct map *traits = &reading->history->traits;
  if (!event->object) return;
  const enum holding_change change = holdings_apply(&reading->holdings, event, number);
  if (change == HOLDING_GAINED && reading->holdings.all.count > 1 && would_wait(event))
    note_nesting(reading);
  if (change == HOLDING_FOREIGN) *map_at(traits, event->object) |= LOCK_HANDED_OVER;
  if (event->kind == EVENT_WRITER_QUEUE) *map_at(traits, event->object) |= LOCK_PREFERS_WRITERS;
  if (event->kind == EVENT_ENTER || event->kind == EVENT_LEAVE) note_mark(reading, event, number);
}

static bool read_thread(struct reading *reading, struct trace *trace, struct error *error) {
  struct history *history = reading->history;
  struct cursor *cursor = cursor_open(trace, reading->thread);
  enum next next = NEXT_END;
  while ((next = cursor_next(cursor, error)) == NEXT_FOUND) {
    if (!event_is_numbered(cursor->event.kind)) continue;
    history->event_counts[reading->thread] += cursor->event.count;
    note_event(reading, &cursor->event, cursor->number);
  }
  cursor_close(cursor);
  for (size_t i = 0; i < reading->holdings.all.count; i++)
    *VECTOR_ADD(&history->last_locks) =
        (struct tenure){reading->thread, reading->holdings.all.items[i].hold};
  reading->holdings.all.count = 0;
  return next == NEXT_END;
}

bool history_read(struct history *history, struct trace *trace, struct error *error) {
  *history = (struct history){.event_counts = allocate(trace->threads + 1, sizeof(uint64_t))};
  struct reading reading = {.history = history};
  while (reading.thread < trace->threads && read_thread(&reading, trace, error)) reading.thread++;
  map_free(&reading.alike);
  free(reading.holdings.all.items);
  return reading.thread == trace->threads;
}

void history_free(struct history *history) {
  free(history->nestings.items);
  free(history->holds.items);
  free(history->last_locks.items);
  free(history->last_sections.items);
  free(history->event_counts);
  map_free(&history->traits);
}

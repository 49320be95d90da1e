#include "analysis/census.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/merge.h"
#include "analysis/table.h"

static void count_access(struct census *census, uint32_t thread, const struct event *event) {
  struct object_census *object = TABLE_AT(&census->objects, event->object);
  if (!object->threads || object->last_thread != thread) {
    census->objects_used += !object->threads;
    if (!object->threads) object->kind = event->kind;
    object->threads++;
    object->last_thread = thread;
  }
  *(event->access == ACCESS_READ ? &object->reads : &object->writes) += event->count;
  object->digest += census_digest(thread, event->access, event->version, event->count);
}

static bool count_thread(struct census *census, struct cursor *cursor, uint32_t only,
                         struct error *error) {
  const struct event *event = &cursor->event;
  uint64_t events = 0;
  uint32_t children = 0;
  enum next next = NEXT_END;
  while ((next = cursor_next(cursor, error)) == NEXT_FOUND) {
    if (event->kind == EVENT_THREAD_CREATE && event->value) {
      if (event->value < cursor->trace->threads) {
        census->threads[event->value].creator = cursor->thread;
        census->threads[event->value].ordinal = children;
      }
      children++;
    }
    if (only && event->object != only) continue;
    census->by_kind[event->kind] += event->count;
    if (event_is_numbered(event->kind)) events += event->count;
    if (event_is_in_sequence(event)) count_access(census, cursor->thread, event);
    if (event->payload && event_info(event->kind)->role == ROLE_INPUT)
      census->input_bytes += event->payload;
  }
  census->threads[cursor->thread].events = events;
  census->events += events;
  if (census->events > INT64_MAX)
    return fail(error, "%s is damaged: it claims more events than a run can have",
                cursor->trace->name);
  return next == NEXT_END;
}

bool census_take(struct census *census, struct trace *trace, uint32_t object, struct error *error) {
  *census = (struct census){.threads = allocate(trace->threads, sizeof *census->threads)};
  for (uint32_t thread = 0; thread < trace->threads; thread++)
    census->threads[thread].creator = NO_THREAD;
  bool counted = true;
  for (uint32_t thread = 0; counted && thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    counted = count_thread(census, cursor, object, error);
    cursor_close(cursor);
  }
  return counted;
}

void census_free(struct census *census) {
  free(census->threads);
  free(census->objects.items);
}

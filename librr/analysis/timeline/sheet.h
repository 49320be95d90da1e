/* What the web page shows, packed as numbers and byte strings (see trace/fields.h). The page's
 * decode.js reads it, and the two must change together.
 *
 *     moment  thread, kind, flags, time and number (each less that of the thread's moment before),
 *             object, version, count, how many moments back its source is (or 0), and with
 *             MOMENT_TITLED, bytes: title, then 1 + the index of its report (or 0)
 *     span    kind, thread, object, row, from, to - from
 *     note    thread, number, stack (or 0), bytes: value
 *
 * An object is an index into `objects`, from 1. */
#ifndef LIBRR_ANALYSIS_TIMELINE_SHEET_H
#define LIBRR_ANALYSIS_TIMELINE_SHEET_H

#include "analysis/json.h"
#include "analysis/show.h"
#include "trace/fields.h"

/* The low two bits are the access. */
enum moment_flag { MOMENT_FAILURE = 4, MOMENT_TITLED = 8, MOMENT_NO_EVENT = 16 };

/* A stretch of one thread's events. */
struct stretch {
  uint32_t thread;
  uint64_t first, last;
};

struct sheet {
  struct buffer moments, spans, notes;
  uint64_t moment_count;
  uint64_t omitted; /* a page has room only for a long run's last moments */
  json_t *objects;  /* each [label, type] */
  json_t *stacks;
  VECTOR(struct stretch) stretches; /* the events that are shown */
};

/* Free the sheet even if this fails. */
bool sheet_fill(struct sheet *sheet, const struct view *view, struct error *error);
void sheet_free(struct sheet *sheet);

/* Adds the notes and stacks that a replay yields. If it fails, what came until then stays. */
bool sheet_annotate(struct sheet *sheet, const struct view *view, struct error *error);

/* A stack's `frames`, and as `user` the place of the first that is not the system's. */
json_t *sheet_stack(const struct stack *stack);

#endif

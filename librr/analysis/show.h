/* The views of a trace that rrshow prints. */
#ifndef LIBRR_ANALYSIS_SHOW_H
#define LIBRR_ANALYSIS_SHOW_H

#include <stdio.h>

#include "analysis/labels.h"
#include "analysis/replayer.h"

struct view {
  struct trace *trace;
  struct labels labels;
  uint32_t object;                 /* the only one to show, or 0 */
  const struct replayer *replayer; /* or NULL, to run nothing and say nothing */
};

/* `object` is a label, or NULL. The trace stays the caller's. Close the view even if this fails. */
bool view_open(struct view *view, struct trace *trace, const char *object, struct error *error);
void view_close(struct view *view);

bool show_summary(FILE *out, const struct view *view, struct error *error);
bool show_json(FILE *out, const struct view *view, struct error *error);

/* The ReadWrite-sequences, sorted by label. Equal executions give equal text, but for labels with
 * a number. A long trace goes through a temporary file. */
bool show_sequences(FILE *out, const struct view *view, struct error *error);

/* A total order of the numbered events, as (thread, count) runs. */
bool show_order(FILE *out, const struct view *view, struct error *error);

/* The timeline, as a web page and in the Trace Event format. */
bool show_html(FILE *out, const struct view *view, struct error *error);
bool show_perfetto(FILE *out, const struct view *view, struct error *error);

#endif

/* Lays a trace out in time. A trace has no clock, so time is logical: each event comes one tick
 * after the last thing that it depends on. In a serial trace, that is the event before it. */
#ifndef LIBRR_ANALYSIS_TIMELINE_WALK_H
#define LIBRR_ANALYSIS_TIMELINE_WALK_H

#include "analysis/show.h"

/* A moment that another depends on. Moments count from 1 in the order of the walk; 0 is none. */
struct origin {
  uint64_t index, time;
  uint32_t thread;
};

/* A numbered event, a run of equal reads, or where a thread stood when the run ended. */
struct moment {
  uint32_t thread;
  uint64_t number; /* 0 if it is no event */
  uint64_t time;
  struct event event;
  const struct thread_report *report; /* or NULL */
  bool is_failure;

  /* In another thread: the write that it read, the release that let it go on, or its creation. */
  struct origin source;
};

enum span_kind { SPAN_HELD, SPAN_HELD_SHARED, SPAN_WAIT, SPAN_STUCK };

/* A thread's holds in one row never overlap, and neither do its waits. */
struct span {
  enum span_kind kind;
  uint32_t thread, object;
  enum event_kind cause;
  uint32_t row; /* of a hold: the lowest that was free */
  uint64_t from, to;
};

/* A thread's moments come in order, and spans as they end. */
struct timeline_sink {
  void (*moment)(void *context, const struct moment *moment);
  void (*span)(void *context, const struct span *span);
  void *context;
};

bool timeline_walk(const struct view *view, const struct timeline_sink *sink, struct error *error);

/* "lock queue (timed out)", "waits to join thread 2". The caller frees it. */
char *moment_title(const struct view *view, const struct moment *moment);

/* Whether that title is just the event's word and its object's label. */
bool moment_is_plain(const struct moment *moment);

#endif

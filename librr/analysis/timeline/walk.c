#include "analysis/timeline/walk.h"

#include <stdlib.h>

#include "analysis/merge.h"
#include "analysis/table.h"
#include "trace/describe.h"

enum {
  ROW_LIMIT = 64,  /* a thread that holds more locks at once shows only this many */
  STUCK_TICKS = 3, /* between the last event and the end, to make room for the last waits */
};

struct lane {
  uint64_t time;
  struct origin creation;    /* until the thread's first moment */
  VECTOR(struct span) holds; /* by row; one with no object is free */
  bool crashed;
};

struct history {
  struct origin write;
  uint64_t last_access;
  uint32_t holder; /* the last thread to lock it */
};

struct walk {
  const struct view *view;
  const struct timeline_sink *sink;
  struct lane *lanes;
  VECTOR(struct history) objects;
  uint64_t moments, latest;
};

static uint64_t later(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

static bool is_shown(const struct walk *walk, uint32_t object) {
  return !walk->view->object || object == walk->view->object;
}

static bool may_block(enum event_kind kind) {
  switch (kind) {
    case EVENT_LOCK:
    case EVENT_READ_LOCK:
    case EVENT_WRITE_LOCK:
    case EVENT_COND_RETURN:
    case EVENT_SLEEP:
    case EVENT_BARRIER_LEAVE:
    case EVENT_SEM_WAIT:
    case EVENT_SIGNAL_TAKE:
    case EVENT_THREAD_JOIN: return true;
    default: return false;
  }
}

static void begin_hold(struct walk *walk, const struct moment *moment, enum span_kind kind) {
  struct lane *lane = &walk->lanes[moment->thread];
  uint32_t row = 0;
  while (row < lane->holds.count && lane->holds.items[row].object) row++;
  walk->objects.items[moment->event.object].holder = moment->thread;
  if (row < ROW_LIMIT)
    *TABLE_AT(&lane->holds, row) = (struct span){.kind = kind,
                                                 .thread = moment->thread,
                                                 .object = moment->event.object,
                                                 .cause = moment->event.kind,
                                                 .row = row,
                                                 .from = moment->time};
}

static bool end_hold(struct walk *walk, uint32_t thread, uint32_t object, uint64_t time) {
  const struct lane *lane = &walk->lanes[thread];
  for (size_t row = lane->holds.count; row-- > 0;) {
    struct span *hold = &lane->holds.items[row];
    if (hold->object != object) continue;
    hold->to = time;
    walk->sink->span(walk->sink->context, hold);
    hold->object = 0;
    return true;
  }
  return false;
}

static void track_holds(struct walk *walk, const struct moment *moment) {
  const struct event *event = &moment->event;
  const enum lock_effect effect = event_lock_effect(event);
  if (effect == LOCK_ACQUIRED || effect == LOCK_ACQUIRED_SHARED || event->kind == EVENT_ENTER) {
    begin_hold(walk, moment, effect == LOCK_ACQUIRED_SHARED ? SPAN_HELD_SHARED : SPAN_HELD);
  } else if ((effect != LOCK_UNTOUCHED || event->kind == EVENT_LEAVE) &&
             !end_hold(walk, moment->thread, event->object, moment->time)) {
    /* Some programs unlock a mutex in another thread than the one that locked it. */
    end_hold(walk, walk->objects.items[event->object].holder, event->object, moment->time);
  }
}

static const struct thread_report *crash_report(const struct trace *trace, uint32_t thread) {
  for (size_t i = 0; i < trace->reports.count; i++) {
    const struct thread_report *report = &trace->reports.items[i];
    if (report->thread == thread && report->activity == ACTIVITY_CRASHED) return report;
  }
  return NULL;
}

static void mark_failure(struct walk *walk, struct moment *moment) {
  const struct event *event = &moment->event;
  moment->is_failure =
      event->kind == EVENT_CRASH || (event->kind == EVENT_ENTER && event->value) ||
      (event->kind == EVENT_EXIT && !ending_is_success(&walk->view->trace->ending));
  if (event->kind != EVENT_CRASH || walk->lanes[moment->thread].crashed) return;
  walk->lanes[moment->thread].crashed = true;
  moment->report = crash_report(walk->view->trace, moment->thread);
}

static uint64_t earliest_time(const struct walk *walk, const struct moment *moment,
                              const struct history *object) {
  const struct event *event = &moment->event;
  if (walk->view->trace->command.flags & TRACE_SERIAL || event->kind == EVENT_EXIT ||
      event->kind == EVENT_CRASH)
    return walk->latest;
  return later(walk->lanes[moment->thread].time,
               event->access == ACCESS_WRITE ? object->last_access : object->write.time);
}

static void emit(struct walk *walk, struct moment *moment, const struct history *object) {
  const struct lane *lane = &walk->lanes[moment->thread];
  const struct event *event = &moment->event;
  const bool foreign = object->write.index && object->write.thread != moment->thread;
  const bool blocks = may_block(event->kind);
  const bool takes = event->access == ACCESS_READ || event->kind == EVENT_ATTEMPT || blocks;
  moment->source = foreign && takes ? object->write : lane->creation;
  walk->moments++;
  walk->sink->moment(walk->sink->context, moment);
  if (blocks && foreign && object->write.time > lane->time)
    walk->sink->span(walk->sink->context, &(struct span){.kind = SPAN_WAIT,
                                                         .thread = moment->thread,
                                                         .object = event->object,
                                                         .cause = event->kind,
                                                         .from = lane->time,
                                                         .to = moment->time});
  if (event->object) track_holds(walk, moment);
}

/* Events that are not shown still pass time on, but take none. */
static void place(struct walk *walk, struct moment *moment) {
  const struct event *event = &moment->event;
  struct history none = {0},
                 *object = event->object ? TABLE_AT(&walk->objects, event->object) : &none;
  struct lane *lane = &walk->lanes[moment->thread];
  mark_failure(walk, moment);
  const bool shown = is_shown(walk, event->object) || moment->is_failure;
  moment->time = earliest_time(walk, moment, object) + shown;
  if (shown) emit(walk, moment, object);

  const struct origin here = {shown ? walk->moments : 0, moment->time, moment->thread};
  lane->time = moment->time;
  lane->creation.index = 0;
  walk->latest = later(walk->latest, moment->time);
  object->last_access = later(object->last_access, moment->time);
  if (event->access == ACCESS_WRITE) object->write = here;
  if (event->kind == EVENT_THREAD_CREATE && event->value &&
      event->value < walk->view->trace->threads) {
    struct lane *child = &walk->lanes[event->value];
    child->creation = here;
    child->time = later(child->time, moment->time);
  }
}

static bool continues(const struct moment *run, const struct cursor *at) {
  const struct event *a = &run->event, *b = &at->event;
  return run->thread == at->thread && a->access == ACCESS_READ && b->access == ACCESS_READ &&
         a->kind == b->kind && a->object == b->object && a->version == b->version &&
         a->outcome == b->outcome;
}

static bool walk_events(struct walk *walk, struct error *error) {
  struct merge *merge = merge_open(walk->view->trace);
  const struct cursor *at = NULL;
  struct moment pending = {0};
  enum next next = NEXT_END;
  while ((next = merge_next_ordered(merge, &at, error)) == NEXT_FOUND) {
    if (!at->event.count || !event_is_numbered(at->event.kind)) continue;
    if (continues(&pending, at)) {
      pending.event.count += at->event.count;
      continue;
    }
    if (pending.number) place(walk, &pending);
    pending = (struct moment){.thread = at->thread, .number = at->number, .event = at->event};
  }
  if (pending.number) place(walk, &pending);
  merge_close(merge);
  return next == NEXT_END;
}

static void place_report(struct walk *walk, const struct thread_report *report, uint64_t end) {
  const struct trace *trace = walk->view->trace;
  if (report->thread >= trace->threads || walk->lanes[report->thread].crashed) return;
  struct lane *lane = &walk->lanes[report->thread];
  const bool stuck = report->activity == ACTIVITY_BLOCKED || report->activity == ACTIVITY_SPINNING;
  const bool was_ended = trace->ending.kind != ENDING_SIGNALED;
  const struct moment moment = {
      .thread = report->thread,
      .time = end,
      .event = {.kind = report->kind, .object = report->object, .count = 1},
      .report = report,
      .is_failure = was_ended || report->activity == ACTIVITY_CRASHED};
  walk->sink->moment(walk->sink->context, &moment);
  if (stuck && lane->time < end)
    walk->sink->span(walk->sink->context, &(struct span){.kind = was_ended ? SPAN_STUCK : SPAN_WAIT,
                                                         .thread = report->thread,
                                                         .object = report->object,
                                                         .cause = report->kind,
                                                         .from = lane->time,
                                                         .to = end});
  lane->time = end;
}

static void walk_end(struct walk *walk) {
  const struct trace *trace = walk->view->trace;
  const uint64_t end = walk->latest + (trace->ending.kind == ENDING_SIGNALED ? 1 : STUCK_TICKS);
  for (size_t i = 0; i < trace->reports.count; i++)
    place_report(walk, &trace->reports.items[i], end);
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    const struct lane *lane = &walk->lanes[thread];
    for (size_t row = lane->holds.count; row-- > 0;)
      if (lane->holds.items[row].object) end_hold(walk, thread, lane->holds.items[row].object, end);
  }
}

bool timeline_walk(const struct view *view, const struct timeline_sink *sink, struct error *error) {
  struct walk walk = {
      .view = view, .sink = sink, .lanes = allocate(view->trace->threads, sizeof(struct lane))};
  const bool walked = walk_events(&walk, error);
  if (walked) walk_end(&walk);
  for (uint32_t thread = 0; thread < view->trace->threads; thread++)
    free(walk.lanes[thread].holds.items);
  free(walk.lanes);
  free(walk.objects.items);
  return walked;
}

bool moment_is_plain(const struct moment *moment) {
  const struct event *event = &moment->event;
  return moment->number && event_is_in_sequence(event) && !event->outcome && !moment->is_failure &&
         event->access == event_info(event->kind)->access;
}

char *moment_title(const struct view *view, const struct moment *moment) {
  const struct event *event = &moment->event;
  char *label = event->object ? label_of(&view->labels, event->object) : NULL, *title = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&title, &size);
  if (!out) out_of_memory();
  if (moment->number) {
    describe_event(out, event, label);
  } else {
    describe_activity(out, moment->report, label);
  }
  if (moment->is_failure && event->kind == EVENT_ENTER) fputs(": too many threads inside", out);
  if (moment->is_failure && event->kind == EVENT_EXIT && view->trace->ending.kind == ENDING_EXITED)
    fprintf(out, " with status %u", (unsigned)view->trace->ending.code);
  if (fclose(out) != 0) out_of_memory();
  free(label);
  return title;
}

#include "launch/reports.h"

#include <stdlib.h>

#include "launch/heap_fault.h"
#include "launch/names.h"
#include "launch/stacks.h"
#include "trace/describe.h"

enum { PRINTED_THREADS = 32, THREADS_WITH_STACKS = 256 };

struct place {
  struct slot *slot;
  struct thread_report report;
  struct attempt attempt;
};

const struct thread_report *reports_recorded(const struct session *session, uint32_t thread) {
  const struct trace *trace = session->options->trace;
  for (size_t i = 0; trace && i < trace->reports.count; i++)
    if (trace->reports.items[i].thread == thread) return &trace->reports.items[i];
  return NULL;
}

static enum activity activity_of(const struct slot *slot) {
  if (load_acquire(&slot->idle_spell))
    return slot->polling == POLLING_IN_AWAIT ? ACTIVITY_SPINNING : ACTIVITY_BLOCKED;
  const enum state state = segment_state(slot);
  return state == STATE_BLOCKED || state == STATE_TIMED ? ACTIVITY_BLOCKED : ACTIVITY_RUNNING;
}

/* A replay stops each thread at the end of its events, so only the recording knows why it was
 * there. The stack is still this run's, which matters if the program was rebuilt. */
static struct place place_of(const struct session *session, struct slot *slot) {
  struct place place = {slot, {.thread = slot->thread, .waits_for = NO_THREAD}, slot->attempt};
  const struct thread_report *recorded = reports_recorded(session, slot->thread);
  if (recorded) {
    place.report = *recorded;
    place.report.stack = (struct stack){0};
    if (recorded->object != place.attempt.event.object) place.attempt = (struct attempt){0};
    return place;
  }
  place.report.activity = activity_of(slot);
  if (place.report.activity == ACTIVITY_RUNNING) return place;
  place.report.kind = place.attempt.event.kind;
  place.report.object = place.attempt.event.object;
  if (slot->waits_for - 1 <= INT32_MAX) place.report.waits_for = slot->waits_for - 1;
  return place;
}

/* Those that wait for a lock come first: among a thousand threads, they are the cause. */
static int by_interest(const void *left, const void *right) {
  const struct thread_report *a = &((const struct place *)left)->report;
  const struct thread_report *b = &((const struct place *)right)->report;
  const bool a_held = a->waits_for != NO_THREAD && a->kind != EVENT_THREAD_JOIN;
  const bool b_held = b->waits_for != NO_THREAD && b->kind != EVENT_THREAD_JOIN;
  if (a_held != b_held) return a_held ? -1 : 1;
  return a->thread < b->thread ? -1 : 1;
}

static void publish(struct session *session, struct place *place, bool print) {
  place->report.stack = stacks_read(session, place->slot);
  if (session->writer) trace_write_report(session->writer, &place->report);
  if (print) {
    const struct trace *trace = session->options->trace;
    char *name = place->report.kind ? names_of_attempt(session, &place->attempt) : NULL;
    const char *recorded = trace ? trace_object_name(trace, place->report.object) : NULL;
    describe_report(session->options->messages, &place->report, name ? name : recorded);
    free(name);
  }
  stack_free(&place->report.stack);
}

static void announce(const struct session *session) {
  FILE *out = session->options->messages;
  fprintf(out, "%s: ", session->options->tool);
  describe_ending(out, &session->ending);
  fputc('\n', out);
}

void reports_end_stuck(struct session *session, enum ending_kind kind) {
  session_end(session, kind);
  VECTOR(struct place) places = {0};
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    *VECTOR_ADD(&places) = place_of(session, slot);
  }
  if (places.count) qsort(places.items, places.count, sizeof *places.items, by_interest);
  struct slot *asked[THREADS_WITH_STACKS];
  size_t count = 0;
  for (; count < places.count && count < THREADS_WITH_STACKS; count++)
    asked[count] = places.items[count].slot;
  stacks_collect(session, asked, count);
  names_pump(session, false);

  announce(session);
  for (size_t i = 0; i < places.count; i++) publish(session, &places.items[i], i < PRINTED_THREADS);
  if (places.count > PRINTED_THREADS)
    fprintf(session->options->messages, "and %zu more threads\n", places.count - PRINTED_THREADS);
  free(places.items);
}

void reports_crash(struct session *session) {
  const uint32_t crashed = session->channel->crashed;
  if (!crashed || crashed > session->channel->slot_count) return;
  struct slot *slot = &session->channel->slots[crashed - 1];
  struct place place = {
      .slot = slot,
      .report = {.thread = slot->thread, .activity = ACTIVITY_CRASHED, .waits_for = NO_THREAD}};
  const bool told = heap_fault_report(session);
  if (!told) announce(session);
  publish(session, &place, !told);
}

/* One thread runs until its next event is not due, and then waits in a heap: on that event's
 * object, or on the thread whose memory access it depends on. A thread is opened only when no open
 * one can move, and in the order of creation. So no more cursors are open at once than the run had
 * live threads. */
#include "analysis/merge.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/table.h"
#include "trace/dependency.h"

/* More than a run can have alive at once, so only a trace with holes gets this far. */
enum { OPEN_LIMIT = 1 << 16 };

struct runner {
  struct cursor *cursor;           /* NULL before the thread starts and after it ends */
  struct runner *left, *right;     /* in a skew heap of waiters; `left` also links the ready ones */
  uint64_t rank;                   /* in that heap */
  struct dependency_codec *memory; /* from its first event that orders memory, until it ends */
  struct runner *dependents;
  bool created, ended;
  bool waiting; /* the cursor's event is yet to be given out */
};

struct progress {
  uint64_t version, reads;
  struct runner *waiters;
};

struct merge {
  struct trace *trace;
  struct runner *runners, *current;
  struct runner *ready, **ready_end;
  struct runner *enders; /* those about to end the process, which go last */
  uint32_t unopened;     /* the first thread that has not had its chance to start */
  uint32_t leftover;     /* once stuck, the first thread that may have events left */
  uint32_t open;
  bool stuck;
  VECTOR(struct progress) objects;
};

struct merge *merge_open(struct trace *trace) {
  struct merge *merge = allocate(1, sizeof *merge);
  merge->trace = trace;
  merge->runners = allocate(trace->threads, sizeof *merge->runners);
  merge->runners[0].created = true;
  merge->ready_end = &merge->ready;
  return merge;
}

void merge_close(struct merge *merge) {
  for (uint32_t thread = 0; thread < merge->trace->threads; thread++) {
    cursor_close(merge->runners[thread].cursor);
    free(merge->runners[thread].memory);
  }
  free(merge->runners);
  free(merge->objects.items);
  free(merge);
}

bool merge_is_stuck(const struct merge *merge) {
  return merge->stuck;
}

static bool goes_before(const struct runner *a, const struct runner *b) {
  return a->rank != b->rank ? a->rank < b->rank : a < b;
}

static struct runner *meld(struct runner *a, struct runner *b) {
  struct runner *top = NULL, **link = &top;
  while (a && b) {
    struct runner *first = goes_before(a, b) ? a : b;
    b = first == a ? b : a;
    a = first->right;
    first->right = first->left;
    *link = first;
    link = &first->left;
  }
  *link = a ? a : b;
  return top;
}

static void make_ready(struct merge *merge, struct runner *runner) {
  runner->left = NULL;
  *merge->ready_end = runner;
  merge->ready_end = &runner->left;
}

static void wait_in(struct runner **heap, struct runner *runner, uint64_t rank) {
  runner->left = runner->right = NULL;
  runner->rank = rank;
  *heap = meld(*heap, runner);
}

static void wake_first(struct merge *merge, struct runner **heap) {
  struct runner *first = *heap;
  *heap = meld(first->left, first->right);
  make_ready(merge, first);
}

static bool is_due(const struct progress *object, const struct event *event) {
  return object->version == event->version &&
         (event->access == ACCESS_READ || object->reads == event->reads);
}

/* Nothing may rest on order that is only best effort. */
static bool is_ordered(const struct event *event) {
  return event->object &&
         (event_is_numbered(event->kind) || event_info(event->kind)->role == ROLE_ENGINE);
}

static bool pass_object(struct merge *merge, struct runner *runner) {
  const struct event *event = &runner->cursor->event;
  struct progress *object = TABLE_AT(&merge->objects, event->object);
  if (!is_due(object, event)) {
    wait_in(&object->waiters, runner, 2 * event->version + (event->access == ACCESS_WRITE));
    return false;
  }
  object->version += event->access == ACCESS_WRITE;
  object->reads = event->access == ACCESS_WRITE ? 0 : object->reads + event->count;
  while (object->waiters && is_due(object, &object->waiters->cursor->event))
    wake_first(merge, &object->waiters);
  return true;
}

static uint64_t accesses_of(const struct runner *runner) {
  if (runner->ended) return UINT64_MAX;
  return runner->memory ? runner->memory->accesses : 0;
}

static void wake_dependents(struct merge *merge, struct runner *runner) {
  while (runner->dependents && runner->dependents->rank <= accesses_of(runner))
    wake_first(merge, &runner->dependents);
}

static bool pass_memory(struct merge *merge, struct runner *runner) {
  if (runner->waiting) return true;
  if (!runner->memory) runner->memory = allocate(1, sizeof *runner->memory);
  const uint64_t awaited = dependency_get(runner->memory, &runner->cursor->event);
  wake_dependents(merge, runner);
  if (runner->memory->peer >= merge->trace->threads) return true;
  struct runner *peer = &merge->runners[runner->memory->peer];
  if (awaited <= accesses_of(peer)) return true;
  wait_in(&peer->dependents, runner, awaited);
  return false;
}

static void create(struct merge *merge, uint64_t child) {
  if (child >= merge->trace->threads || merge->runners[child].created) return;
  merge->runners[child].created = true;
  if (child < merge->unopened && merge->open < OPEN_LIMIT)
    make_ready(merge, &merge->runners[child]);
}

/* Makes the runner's event happen, or else puts the runner where it will be found again. */
static bool pass(struct merge *merge, struct runner *runner) {
  const struct event *event = &runner->cursor->event;
  if (is_ordered(event)) return pass_object(merge, runner);
  if (event_orders_memory(event->kind)) return pass_memory(merge, runner);
  if (event->kind == EVENT_THREAD_CREATE) create(merge, event->value);
  if (runner->waiting || (event->kind != EVENT_EXIT && event->kind != EVENT_CRASH)) return true;
  runner->left = merge->enders;
  merge->enders = runner;
  return false;
}

static struct runner *pick_leftover(struct merge *merge) {
  for (; merge->leftover < merge->trace->threads; merge->leftover++) {
    struct runner *runner = &merge->runners[merge->leftover];
    if (runner->ended || !trace_stream_size(merge->trace, merge->leftover)) continue;
    merge->stuck = true;
    return runner;
  }
  return NULL;
}

static struct runner *pick(struct merge *merge) {
  if (merge->stuck) return pick_leftover(merge);
  struct runner *runner = merge->ready;
  if (runner) {
    merge->ready = runner->left;
    if (!merge->ready) merge->ready_end = &merge->ready;
    return runner;
  }
  while (merge->unopened < merge->trace->threads && merge->open < OPEN_LIMIT)
    if (merge->runners[merge->unopened++].created) return &merge->runners[merge->unopened - 1];
  runner = merge->enders;
  if (!runner) return pick_leftover(merge);
  merge->enders = runner->left;
  return runner;
}

static void retire(struct merge *merge, struct runner *runner) {
  cursor_close(runner->cursor);
  free(runner->memory);
  runner->cursor = NULL;
  runner->memory = NULL;
  runner->ended = true;
  merge->open--;
  if (!merge->stuck) wake_dependents(merge, runner);
}

/* The current runner has ended, or waits. */
static struct runner *switch_runner(struct merge *merge) {
  struct runner *runner = merge->current;
  if (runner && !runner->waiting) retire(merge, runner);
  runner = merge->current = pick(merge);
  if (runner && !runner->cursor) {
    runner->cursor = cursor_open(merge->trace, (uint32_t)(runner - merge->runners));
    merge->open++;
  }
  return runner;
}

enum next merge_next(struct merge *merge, const struct cursor **at, struct error *error) {
  struct runner *runner = merge->current;
  if (!runner || runner->cursor->event.kind == EVENT_NONE) runner = switch_runner(merge);
  for (; runner; runner = switch_runner(merge)) {
    const enum next next = runner->waiting ? NEXT_FOUND : cursor_next(runner->cursor, error);
    if (next == NEXT_FAILED) return next;
    if (next == NEXT_END) runner->cursor->event = (struct event){0};
    runner->waiting = !merge->stuck && !pass(merge, runner);
    if (!runner->waiting) {
      *at = runner->cursor;
      return NEXT_FOUND;
    }
  }
  return NEXT_END;
}

enum next merge_next_ordered(struct merge *merge, const struct cursor **at, struct error *error) {
  const enum next next = merge_next(merge, at, error);
  if (next != NEXT_FOUND || !merge->stuck) return next;
  if (ending_is_abrupt(&merge->trace->ending)) return NEXT_END;
  fail(error, "%s is damaged: event %" PRIu64 " of thread %" PRIu32 " has no place in any order",
       merge->trace->name, (*at)->number, (*at)->thread);
  return NEXT_FAILED;
}

#include "intercept/future.h"

#include "intercept/once.h"
#include "runtime/follow.h"
#include "runtime/memory/memory.h"
#include "runtime/turn.h"
#include "support/thread_clock.h"

#define UNREADY_AND_AWAITED (UINT32_C(1) << 31)

/* By slot: a thread that has timed out, and may not have had its last look yet. */
static struct look {
  const uint32_t *once;
  uint64_t events; /* the thread's, with the timeout */
  bool has_returned;
} looks[CHANNEL_MAX_SLOTS];

static __thread struct look *own_look;
static bool any_has_timed_out;

bool future_is_awaited(const uint32_t *word, uint32_t expected) {
  enum { SMALLEST_PAGE = 4096 };
  return expected == UNREADY_AND_AWAITED &&
         ((uintptr_t)word ^ (uintptr_t)(word + ONCE_INDEX)) < SMALLEST_PAGE;
}

void future_note_progress(void) {
  if (likely(!own_look)) return;
  store_release(&own_look->once, NULL);
  own_look = NULL;
}

bool future_log_wait(const uint32_t *word, enum outcome outcome) {
  future_note_progress();
  struct step step = {
      .kind = EVENT_FUTURE_TIMEOUT, .object = object_builtin(BUILTIN_ONCES), .subject = word};
  if (once_is_done(word + ONCE_INDEX)) return false;
  seam_begin(&step);
  if (!seam_recorded() && once_is_done(word + ONCE_INDEX)) {
    object_release(step.object, ACCESS_NONE);
    return false;
  }
  step.outcome = outcome;
  if (outcome == OUTCOME_TIMED_OUT) {
    own_look = &looks[local.slot - runtime.channel->slots];
    *own_look = (struct look){word + ONCE_INDEX, local.thread->events + 1, false};
    store_relaxed(&any_has_timed_out, true);
  }
  seam_end(&step, ACCESS_READ);
  if (own_look) store_release(&own_look->has_returned, true);
  return true;
}

/* Queries may be clock readings that the replay did without, because it found a future ready that
 * was not quite so in the recording. */
static bool may_be_left_out(enum event_kind kind) {
  return kind == EVENT_QUERY || follow_is_relaxed(kind);
}

/* The event is about a later future if this one's promise is kept before its turn. */
static bool belongs_to(const struct event *event, const uint32_t *word) {
  struct object *object = object_builtin(BUILTIN_ONCES);
  if (local.thread->memory.active) memory_pause(local.thread);
  for (;;) {
    struct event turn = *event;
    turn.version = load_acquire(&object->version) + 1;
    if (once_is_done(word + ONCE_INDEX)) return false;
    if (turn.version > event->version) return true;
    turn_wait(object, &turn);
  }
}

bool future_follow_wait(const uint32_t *word) {
  future_note_progress();
  for (;;) {
    seam_peek(EVENT_FUTEX_WAIT);
    const struct event next = feed_look_past(local.thread, may_be_left_out);
    if (next.kind != EVENT_FUTURE_TIMEOUT || !belongs_to(&next, word)) return false;
    future_log_wait(word, next.outcome);
    if (next.outcome == OUTCOME_TIMED_OUT) return true;
  }
}

static uint64_t cpu_time_of(int32_t tid) {
  struct timespec time = {0};
  SYSCALL(SYS_clock_gettime, thread_clock(tid, THREAD_TIME_AS_SCHEDULED), &time);
  return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* The look takes a few instructions, so any sign of life shows that it is over. */
static void await_look(const struct look *look, const struct slot *slot, const uint32_t *once) {
  enum { NAPS = 2000 };
  const uint64_t enough = 100 * MICROSECOND;
  const struct thread *thread = (const struct thread *)slot->runtime;
  uint64_t start = 0;
  for (int naps = 0; naps < NAPS && load_acquire(&look->once) == once; naps++) {
    if (load_acquire(&look->has_returned)) {
      if (load_relaxed(&thread->events) != look->events || load_relaxed(&slot->state)) return;
      const uint64_t now = cpu_time_of(slot->tid);
      if (!start) start = now;
      if (now - start >= enough) return;
    }
    nap(20 * MICROSECOND);
  }
}

void future_await_last_looks(const uint32_t *once) {
  future_note_progress();
  if (!load_relaxed(&any_has_timed_out)) return;
  for (uint32_t index = 0; index < load_relaxed(&runtime.channel->slots_used); index++)
    await_look(&looks[index], &runtime.channel->slots[index], once);
}

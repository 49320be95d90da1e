/* The public hooks. Each is a few inline lines for plain recording and plain replay, and one
 * fallback for every other case: first use, contention, another mode, or a program that was started
 * directly. */
#include <librr.h>

#include "runtime/await.h"
#include "runtime/binding.h"
#include "runtime/follow.h"
#include "runtime/observe/observe.h"
#include "runtime/seam.h"

_Static_assert(offsetof(rr_object, rr_shape) == sizeof(struct object), "rr_object starts with one");

static struct object *core(rr_object *object) {
  return (struct object *)object;
}

static void settle_at_start(struct thread *self, const struct step *step, enum access access) {
  seam_settle(self, step, access);
  if (runtime.mode & MODE_FOLLOW) feed_note_if_at_end(self);
}

__attribute__((noinline)) static void start_read_slowly(struct object *object) {
  const struct step step = {.kind = EVENT_READ, .object = object};
  struct thread *self = runtime_takes_over() ? local.thread : NULL;
  if (self) seam_arrive(self, &step);
  object_share(object);
  if (self) settle_at_start(self, &step, ACCESS_READ);
}

void rr_start_read(rr_object *guard) {
  struct object *object = core(guard);
  struct thread *self = local.fast;
  if (likely(self && object_is_bound(object) &&
             object_try_share(object, WORD_READ, WORD_EXCLUSIVE | WORD_WANTED))) {
    log_access(self, EVENT_READ, ACCESS_READ, object->number, object->version, 0);
  } else if ((self = local.follower) && follow_expects(self, EVENT_READ, object) &&
             object_try_share(object, WORD_READ, WORD_EXCLUSIVE)) {
    follow_consume(self);
  } else {
    start_read_slowly(object);
  }
}

static void end_attempt(rr_object *guard, enum access access) {
  struct step step = {.kind = EVENT_ATTEMPT, .object = core(guard)};
  if (local.await) await_note_access(guard, EVENT_ATTEMPT);
  seam_end(&step, access);
  thread_choose_path();
}

__attribute__((noinline)) static void end_read_slowly(rr_object *guard, uint64_t word) {
  if (word & WORD_EXCLUSIVE || seam_is_sharing()) {
    end_attempt(guard, ACCESS_READ);
    return;
  }
  if (local.await) await_note_access(guard, EVENT_READ);
  if (observe_is_on()) observe_end_of_hook(guard, ACCESS_READ);
  seam_unshare(core(guard));
  if (local.thread) seam_leave(local.thread);
}

void rr_end_read(rr_object *guard) {
  const uint64_t word = load_relaxed(&core(guard)->word);
  if (likely(local.fast && !(word & WORD_EXCLUSIVE))) {
    fetch_sub(&core(guard)->word, WORD_SHARER);
  } else if (local.follower && !(word & (WORD_EXCLUSIVE | WORD_SLEEPERS))) {
    fetch_sub(&core(guard)->word, WORD_SHARER);
    feed_note_if_caught_up(local.follower);
  } else {
    end_read_slowly(guard, word);
  }
}

__attribute__((noinline)) static void start_write_slowly(struct object *object) {
  struct step step = {.kind = EVENT_WRITE, .object = object};
  runtime_takes_over();
  seam_begin_slowly(&step);
  if (local.thread) settle_at_start(local.thread, &step, ACCESS_WRITE);
}

void rr_start_write(rr_object *guard) {
  struct object *object = core(guard);
  struct thread *self = local.fast;
  uint64_t word = 0;
  if (likely(self && object_is_bound(object) && object_try_lock(object, &word))) {
    log_access(self, EVENT_WRITE, ACCESS_WRITE, object->number, object->version, word_reads(word));
  } else if ((self = local.follower) && follow_expects(self, EVENT_WRITE, object) &&
             follow_try_lock(self, object)) {
    follow_consume(self);
  } else {
    start_write_slowly(object);
  }
}

__attribute__((noinline)) static void end_write_slowly(rr_object *guard) {
  if (load_relaxed(&core(guard)->word) & WORD_UNDECIDED || seam_is_sharing()) {
    end_attempt(guard, ACCESS_WRITE);
    return;
  }
  if (local.await) await_note_access(guard, EVENT_WRITE);
  if (observe_is_on()) observe_end_of_hook(guard, ACCESS_WRITE);
  object_release(core(guard), thread_counts_versions() ? ACCESS_WRITE : ACCESS_NONE);
  if (local.thread) seam_leave(local.thread);
}

void rr_end_write(rr_object *guard) {
  const bool decided = !(load_relaxed(&core(guard)->word) & WORD_UNDECIDED);
  if (likely(local.fast && decided)) {
    object_release(core(guard), ACCESS_WRITE);
  } else if (local.follower && decided) {
    object_release(core(guard), ACCESS_WRITE);
    feed_note_if_caught_up(local.follower);
  } else {
    end_write_slowly(guard);
  }
}

void rr_start_attempt(rr_object *guard) {
  struct step step = {.kind = EVENT_ATTEMPT, .flags = STEP_AMID_READERS, .object = core(guard)};
  runtime_takes_over();
  seam_begin(&step);
  if (!seam_is_sharing())
    store_relaxed(&step.object->word, load_relaxed(&step.object->word) | WORD_UNDECIDED);
  local.lane = NULL; /* no access may be logged before the event, and the object orders them */
}

static bool was_woken(const struct step *step) {
  return load_relaxed(&((const rr_object *)step->object)->rr_wakes) !=
         *(const uint32_t *)step->context;
}

void rr_wait(rr_object *guard) {
  const uint32_t wakes = guard->rr_wakes;
  end_attempt(guard, ACCESS_READ);
  struct step step = {.kind = EVENT_SLEEP,
                      .flags = STEP_AMID_READERS,
                      .object = core(guard),
                      .is_ready = was_woken,
                      .context = &wakes};
  seam_begin(&step);
  seam_end(&step, ACCESS_READ);
}

void rr_wake(rr_object *guard) {
  struct step step = {.kind = EVENT_WAKE, .object = core(guard)};
  runtime_takes_over();
  seam_begin(&step);
  store_relaxed(&guard->rr_wakes, guard->rr_wakes + 1);
  seam_end(&step, ACCESS_WRITE);
}

void rr_name(rr_object *guard, const char *name) {
  if (runtime_takes_over()) binding_name(core(guard), name);
}

void rr_statistic(rr_object *guard) {
  fetch_or(&core(guard)->tag, TAG_STATISTIC);
}

#include "runtime/await.h"

#include "runtime/parking.h"
#include "runtime/pool.h"
#include "runtime/serial/hooks.h"
#include "runtime/sleep.h"
#include "runtime/value.h"
#include "support/hash.h"

enum { QUICK_TRIES = 64, WATCHES = 32, YIELDS = 4, LONGEST_NAP_LOG2 = 10 };

struct watch {
  struct waiter waiter;
  uint32_t shape;
  uint64_t digest;
};

/* On the stack it would cost every RR_AWAIT 2 KB, and in thread-local storage every thread. */
struct await {
  const rr_await_ *owner; /* one nested in its condition is left to poll */
  uint32_t *state;
  uint64_t seen, seen_before; /* digests of all that a try saw */
  uint32_t blind_tries;
  uint32_t watch_count;
  bool blind;      /* the try did something whose result we cannot watch */
  bool overflowed; /* it read more than we can watch */
  bool hurried;
  struct watch watches[WATCHES];
};

static struct pool awaits = POOL_OF(struct await);

static bool has_changed(const struct waiter *waiter) {
  const struct watch *watch = waiter->context;
  return value_digest((const rr_object *)waiter->object, watch->shape) != watch->digest;
}

void await_note_access(rr_object *object, enum event_kind kind) {
  struct await *await = local.await;
  const uint32_t shape = load_relaxed(&object->rr_shape);
  const uint64_t digest = value_digest(object, shape);
  await->seen = (await->seen ^ await->seen >> 31) * HASH_MULTIPLIER + digest +
                (uintptr_t)object * UINT64_C(0xbf58476d1ce4e5b9);
  sleep_describe(kind, object_number((struct object *)object), object);
  if (await->watch_count == WATCHES) {
    await->overflowed = true;
    return;
  }
  struct watch *watch = &await->watches[await->watch_count++];
  *watch = (struct watch){
      {.object = (struct object *)object, .is_due = has_changed, .context = watch}, shape, digest};
  parking_enqueue(&watch->waiter, await->state);
}

void await_note_step(const struct step *step) {
  if (step->kind != EVENT_WRITE && step->kind != EVENT_ATTEMPT) local.await->blind = true;
}

void await_hurry(void) {
  if (local.await) local.await->hurried = true;
}

static void start_try(struct await *await) {
  await->seen_before = await->seen;
  await->seen = await->watch_count = 0;
  await->blind = await->overflowed = await->hurried = false;
  await->state = sleep_prepare();
}

static void stop_watching(struct await *await) {
  for (uint32_t i = 0; i < await->watch_count; i++) parking_dequeue(&await->watches[i].waiter);
  sleep_cancel();
}

static void poll_later(uint32_t tries) {
  if (tries < YIELDS) {
    SYSCALL(SYS_sched_yield);
  } else {
    nap(MICROSECOND << (tries - YIELDS < LONGEST_NAP_LOG2 ? tries - YIELDS : LONGEST_NAP_LOG2));
  }
}

static void rest_after_try(struct await *await) {
  const bool watched = await->watch_count && !await->blind;
  const bool idle = watched && !await->hurried && await->seen == await->seen_before;
  if (idle) {
    sleep_note_idle_try(POLLING_IN_AWAIT);
  } else {
    sleep_end_idling();
  }
  if (await->hurried) return;
  if (watched && !await->overflowed) {
    sleep_for(4 * MILLISECOND);
  } else {
    poll_later(await->blind_tries++);
  }
}

void rr_await_begin_(rr_await_ *loop) {
  loop->rr_tries = 0;
  if (serial_is_on()) serial_mark(local.thread, MARK_AWAIT_BEGIN);
}

void rr_await_retry_(rr_await_ *loop) {
  if (serial_is_on()) {
    serial_mark(local.thread, MARK_AWAIT_RETRY);
    return;
  }
  /* In a replay every try waits for its recorded version. */
  if (local.thread && runtime.mode & MODE_FOLLOW) return;
  struct await *await = local.await;
  if (await && await->owner == loop) {
    rest_after_try(await);
    stop_watching(await);
    start_try(await);
  } else if (loop->rr_tries++ < sleep_spin_budget(QUICK_TRIES)) {
    cpu_relax();
  } else if (await) {
    await->blind = true;
    poll_later(loop->rr_tries / QUICK_TRIES);
  } else {
    await = local.await = pool_take(&awaits);
    await->owner = loop;
    await->seen = await->blind_tries = 0;
    start_try(await);
    thread_choose_path();
  }
}

void rr_await_end_(rr_await_ *loop) {
  if (serial_is_on()) serial_mark(local.thread, MARK_AWAIT_END);
  struct await *await = local.await;
  if (!await || await->owner != loop) return;
  stop_watching(await);
  sleep_end_idling();
  local.await = NULL;
  thread_choose_path();
  pool_give(&awaits, await);
}

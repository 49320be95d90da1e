#include "intercept/input/sleep.h"

#include <unistd.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"
#include "intercept/input/input.h"
#include "runtime/layover.h"
#include "runtime/serial/serial.h"

#define FIRST_NAP ((int64_t)(200 * MICROSECOND))
#define LONGEST_NAP ((int64_t)(20 * MILLISECOND))
#define SHORTEST_SKIP ((int64_t)(2 * MILLISECOND))
#define LONGEST_SKIP ((int64_t)(SECOND * 60 * 60 * 24))

/* By slot: when its sleep ends, by clock_hurried; or 0. */
static int64_t wake_times[CHANNEL_MAX_SLOTS];

/* Counts the skips. Sleepers nap on it, or they would wake late and out of order. */
static uint32_t skips;

/* A child, a timer or anything else that was not captured keeps to the real clock. A thread with no
 * event left may never have woken at all. */
static bool may_hurry(void) {
  return input_is_replayed() && !runtime.channel->io.recorded_gaps &&
         local.thread->feed.next.kind != EVENT_NONE;
}

/* 0 if another thread can move before `time`. Else a value that stays the same while none does. */
static uint64_t stillness_until(int64_t time) {
  const struct channel *channel = runtime.channel;
  uint64_t stillness = 1;
  for (uint32_t index = 0; index < load_acquire(&channel->slots_used); index++) {
    const struct slot *slot = &channel->slots[index];
    const enum slot_use use = load_acquire(&channel->slot_use[index]);
    if (use == SLOT_FREE || use == SLOT_ENDED) continue;
    const int64_t wakes = load_acquire(&wake_times[index]);
    const uint32_t state = load_acquire(&slot->state) & ~(uint32_t)STATE_POKED;
    if (wakes < time && state < STATE_BLOCKED) return 0;
    stillness = digest_mix(stillness, load_acquire(&slot->sleeps) + (uint64_t)wakes) | 1;
  }
  return stillness;
}

static void wake_up(int64_t *const *wake_time) {
  store_release(*wake_time, 0);
}

/* Returns the nanoseconds that are left if a signal handler ran, else 0. */
static int64_t sleep_in_a_hurry(int64_t duration) {
  uint32_t seen = load_ordered(&skips);
  const int64_t end = clock_hurried(CLOCK_MONOTONIC) + duration;
  __attribute__((cleanup(wake_up))) int64_t *const wake_time =
      &wake_times[local.slot - runtime.channel->slots];
  store_release(wake_time, end);
  uint64_t before = 0;
  for (int64_t nap = FIRST_NAP, left = duration; left > 0;) {
    const uint64_t stillness = left > SHORTEST_SKIP ? stillness_until(end) : 0;
    if (stillness && stillness == before && left < LONGEST_SKIP) {
      clock_skip_to(end);
      fetch_add(&skips, 1);
      futex_wake(&skips, INT_MAX);
      break;
    }
    const bool has_settled = stillness && stillness != before;
    nap = has_settled ? FIRST_NAP : (int64_t)smaller((uint64_t)(nap + nap / 4), LONGEST_NAP);
    before = stillness;
    const bool interrupted =
        futex_wait_for(&skips, seen, smaller((uint64_t)nap, (uint64_t)left)) == -EINTR;
    seen = load_ordered(&skips);
    left = end - clock_hurried(CLOCK_MONOTONIC);
    if (interrupted && left > 0) return left;
  }
  return 0;
}

void sleep_again(const struct timespec *duration) {
  struct timespec left = *duration;
  if (may_hurry()) {
    for (int64_t rest = to_nanoseconds(duration); rest;) rest = sleep_in_a_hurry(rest);
  } else {
    while (SYSCALL(SYS_nanosleep, &left, &left) == -EINTR) continue;
  }
}

EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                           struct timespec *left) {
  const bool is_plain =
      time && time->tv_sec >= 0 && deadline_is_valid(&(struct deadline){clock, *time});
  cancel_point();
  if (!input_is_event() || !is_plain)
    return CANCELLABLE(REAL(clock_nanosleep)(clock, flags, time, left));
  const bool absolute = flags & TIMER_ABSTIME;
  const struct deadline deadline =
      absolute ? clock_to_live((struct deadline){clock, *time}) : clock_after(time);
  if (serial_is_on()) {
    CANCELLABLE_DO(serial_sleep(&deadline));
    return 0;
  }
  if (!may_hurry())
    return CANCELLABLE(REAL(clock_nanosleep)(clock, flags, absolute ? &deadline.time : time, left));
  const struct timespec duration = clock_left_until(&deadline);
  const int64_t rest = sleep_in_a_hurry(to_nanoseconds(&duration));
  if (rest && left && !absolute) *left = to_timespec((uint64_t)rest);
  if (!rest) layover_after_sleep();
  return rest ? EINTR : 0;
}

EXPORT int nanosleep(const struct timespec *duration, struct timespec *left) {
  return (int)with_errno(-clock_nanosleep(CLOCK_MONOTONIC, 0, duration, left));
}

EXPORT int usleep(useconds_t microseconds) {
  const struct timespec duration = to_timespec(microseconds * MICROSECOND);
  return nanosleep(&duration, NULL);
}

EXPORT unsigned sleep(unsigned seconds) {
  struct timespec left = {.tv_sec = seconds};
  return nanosleep(&left, &left) == 0 ? 0 : (unsigned)left.tv_sec;
}

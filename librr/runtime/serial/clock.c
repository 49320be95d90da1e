#include "runtime/serial/clock.h"

#include "runtime/serial/serial.h"
#include "support/thread_clock.h"

enum { FAR_OFF_SECONDS = 365 * 24 * 3600 };

uint64_t real_time(clockid_t clock) {
  struct timespec time = {0};
  SYSCALL(SYS_clock_gettime, clock, &time);
  return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* Processor time starts at 0 and runs with the rest, so that a loop that waits for it ends. */
static uint64_t origin_of(clockid_t clock) {
  struct serial_plan *plan = &serial_channel()->plan;
  if (unlikely(!plan->realtime)) {
    plan->monotonic = real_time(CLOCK_MONOTONIC);
    plan->realtime = real_time(CLOCK_REALTIME);
  }
  switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_REALTIME_ALARM:
    case CLOCK_TAI: return plan->realtime;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME:
    case CLOCK_BOOTTIME_ALARM: return plan->monotonic;
    default: return 0;
  }
}

/* But the processor time of another thread stands still while that waits. */
static uint64_t elapsed_on(clockid_t clock) {
  const int32_t tid = thread_of_clock(clock);
  const struct channel *channel = runtime.channel;
  if (!tid) return virtual_now();
  for (uint32_t index = 0; index < channel->slots_used; index++) {
    const struct slot *slot = &channel->slots[index];
    const struct runner *runner = &((const struct thread *)slot->runtime)->runner;
    if (channel->slot_use[index] == SLOT_LIVE && slot != local.slot && slot->tid == tid &&
        (runner->standing == STANDING_BLOCKED || runner->standing == STANDING_TIMED))
      return runner->stood_at;
  }
  return virtual_now();
}

bool serial_read_clock(clockid_t clock, struct timespec *time) {
  if (!(runtime.mode & MODE_SERIAL) || clock > CLOCK_TAI) return false;
  if (local.slot) thread_even_if_muted()->runner.polls.read_clock = true;
  *time = to_timespec(origin_of(clock) + elapsed_on(clock));
  return true;
}

uint64_t virtual_deadline(const struct deadline *deadline) {
  if (!deadline) return NEVER;
  const uint64_t origin = origin_of(deadline->clock);
  if (deadline->time.tv_sec < 0) return 0;
  if ((uint64_t)deadline->time.tv_sec > (origin + virtual_now()) / SECOND + FAR_OFF_SECONDS)
    return NEVER;
  const uint64_t time = (uint64_t)deadline->time.tv_sec * SECOND + (uint64_t)deadline->time.tv_nsec;
  return time > origin ? time - origin : 0;
}

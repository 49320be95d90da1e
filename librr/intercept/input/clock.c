/* Every clock. All the calendar and monotonic ones go through clock_gettime. */
#include "intercept/input/clock.h"

#include <sys/resource.h>
#include <sys/time.h>
#include <sys/timeb.h>
#include <sys/times.h>

#include "intercept/async.h"
#include "intercept/input/input.h"
#include "runtime/serial/serial.h"

enum {
  OTHER_CPU_CLOCK = 0xffff, /* the id of such a clock holds a live thread id */
  /* An extra reading often takes the recorded value of a later one, which then is the extra one. So
   * the first few repeat the last value, and only then does time go on. */
  REPEATED_READINGS = 16,
};

enum scale { SCALE_CALENDAR, SCALE_MONOTONIC, SCALE_COUNT };

/* The last replayed reading, and how far it was ahead of clock_hurried. */
struct anchor {
  int64_t reading, lead;
};

static __thread struct anchor own_anchors[SCALE_COUNT];
static __thread uint32_t extra_readings;
static int64_t shared_leads[SCALE_COUNT]; /* for a thread that has read no clock itself */
static int64_t skipped;

static enum scale scale_of(clockid_t clock) {
  if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE) return SCALE_CALENDAR;
  if (clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE) return SCALE_MONOTONIC;
  return SCALE_COUNT;
}

int64_t to_nanoseconds(const struct timespec *time) {
  const int64_t most = INT64_MAX / 2 / (int64_t)SECOND;
  if (time->tv_sec < 0) return 0;
  return (time->tv_sec < most ? time->tv_sec : most) * (int64_t)SECOND + time->tv_nsec;
}

static struct timespec from_nanoseconds(int64_t nanoseconds) {
  return to_timespec(nanoseconds < 0 ? 0 : (uint64_t)nanoseconds);
}

static int read_live(clockid_t clock, struct timespec *time) {
  if (runtime.mode & MODE_SERIAL && serial_read_clock(clock, time)) return 0;
  /* The vDSO retries whenever a tick comes in between, so it never ends when it is stepped. */
  if (runtime.channel && runtime.channel->debugged)
    return (int)with_errno(SYSCALL(SYS_clock_gettime, clock, time));
  return REAL(clock_gettime)(clock, time);
}

static int64_t live_nanoseconds(clockid_t clock) {
  struct timespec time = {0};
  read_live(clock, &time);
  return to_nanoseconds(&time);
}

int64_t clock_hurried(clockid_t clock) {
  return live_nanoseconds(clock) + load_relaxed(&skipped);
}

void clock_skip_to(int64_t time) {
  const int64_t wanted = time - live_nanoseconds(CLOCK_MONOTONIC);
  int64_t seen = load_relaxed(&skipped);
  while (seen < wanted && !compare_exchange(&skipped, &seen, wanted)) continue;
}

static int64_t lead_of(enum scale scale) {
  return own_anchors[scale].reading ? own_anchors[scale].lead : load_relaxed(&shared_leads[scale]);
}

struct deadline clock_to_live(struct deadline deadline) {
  const enum scale scale = scale_of(deadline.clock);
  if (!(runtime.mode & MODE_FOLLOW) || scale == SCALE_COUNT) return deadline;
  deadline.time =
      from_nanoseconds(to_nanoseconds(&deadline.time) - lead_of(scale) - load_relaxed(&skipped));
  return deadline;
}

const struct timespec *clock_time_to_live(clockid_t clock, const struct timespec *time,
                                          struct timespec *room) {
  if (!time || !deadline_is_valid(&(struct deadline){clock, *time})) return time;
  *room = clock_to_live((struct deadline){clock, *time}).time;
  return room;
}

struct deadline clock_after(const struct timespec *duration) {
  const int64_t time = live_nanoseconds(CLOCK_MONOTONIC) + to_nanoseconds(duration);
  return (struct deadline){CLOCK_MONOTONIC, from_nanoseconds(time)};
}

struct timespec clock_left_until(const struct deadline *deadline) {
  return from_nanoseconds(to_nanoseconds(&deadline->time) - live_nanoseconds(deadline->clock));
}

static void drop_anchor(clockid_t clock, int64_t reading) {
  const enum scale scale = scale_of(clock);
  if (scale == SCALE_COUNT) return;
  own_anchors[scale] = (struct anchor){reading, reading - clock_hurried(clock)};
  extra_readings = 0;
  store_relaxed(&shared_leads[scale], own_anchors[scale].lead);
}

static int64_t extra_reading(clockid_t clock) {
  const enum scale scale = scale_of(clock);
  if (own_anchors[scale].reading && extra_readings < REPEATED_READINGS) {
    extra_readings++;
    return own_anchors[scale].reading;
  }
  return clock_hurried(clock) + lead_of(scale);
}

static int read_clock(clockid_t clock, struct timespec *time) {
  if (!input_is_event()) return read_live(clock, time);
  int64_t reading = 0;
  struct input input = {SOURCE_CLOCK, clock < 0 ? OTHER_CPU_CLOCK : (uint32_t)clock,
                        .data = &reading, .size = sizeof reading};
  if (input_replay(&input)) {
    drop_anchor(clock, reading);
  } else if (input.asker && scale_of(clock) != SCALE_COUNT) {
    reading = extra_reading(clock);
    input_record(&input, 0);
  } else {
    const int64_t result = or_errno(read_live(clock, time));
    if (result == 0) reading = to_nanoseconds(time);
    input_record(&input, result);
  }
  async_note_timed_wait();
  if (input.result == 0) *time = from_nanoseconds(reading);
  return (int)with_errno(input.result);
}

EXPORT int clock_gettime(clockid_t clock, struct timespec *time) {
  return read_clock(clock, time);
}

EXPORT time_t time(time_t *seconds) {
  struct timespec now = {0};
  read_clock(CLOCK_REALTIME_COARSE, &now);
  if (seconds) *seconds = now.tv_sec;
  return now.tv_sec;
}

/* Under another name, because libc's header promises that `time` is not NULL, which it may be. */
EXPORT int read_time_of_day(struct timeval *time, struct timezone *zone) __asm__("gettimeofday");
int read_time_of_day(struct timeval *time, struct timezone *zone) {
  struct timespec now = {0};
  read_clock(CLOCK_REALTIME, &now);
  if (time) TIMESPEC_TO_TIMEVAL(time, &now);
  if (zone) *zone = (struct timezone){0};
  return 0;
}

EXPORT int timespec_get(struct timespec *time, int base) {
  FORWARD_UNLESS(base == TIME_UTC, timespec_get, time, base);
  read_clock(CLOCK_REALTIME, time);
  return base;
}

EXPORT int ftime(struct timeb *time) {
  struct timespec now = {0};
  read_clock(CLOCK_REALTIME, &now);
  *time = (struct timeb){.time = now.tv_sec,
                         .millitm = (unsigned short)(now.tv_nsec / (long)MILLISECOND)};
  return 0;
}

EXPORT clock_t clock(void) {
  struct timespec used = {0};
  if (read_clock(CLOCK_PROCESS_CPUTIME_ID, &used) != 0) return -1;
  return to_nanoseconds(&used) / (int64_t)(SECOND / CLOCKS_PER_SEC);
}

enum { USAGE_TIMES = 0x100 }; /* unlike any RUSAGE_ constant */

EXPORT clock_t times(struct tms *used) {
  struct {
    struct tms used;
    clock_t ticks;
  } answer = {0};
  INPUT((answer.ticks = REAL(times)(&answer.used), 0), SOURCE_USAGE, USAGE_TIMES, &answer,
        .size = sizeof answer);
  if (used) *used = answer.used;
  return answer.ticks;
}

EXPORT int getrusage(__rusage_who_t who, struct rusage *usage) {
  return INPUT(REAL(getrusage)(who, usage), SOURCE_USAGE, (uint8_t)who, usage,
               .size = sizeof *usage);
}

/* Time in a replay. The program sees the recorded readings, so a deadline that it derives from one
 * lies in the recording's time, and must be moved before the kernel can wait for it. */
#ifndef LIBRR_INTERCEPT_INPUT_CLOCK_H
#define LIBRR_INTERCEPT_INPUT_CLOCK_H

#include "support/futex.h"

/* Changes nothing outside a replay. */
struct deadline clock_to_live(struct deadline deadline);

/* The same for a time that is passed on to libc. It lasts until the end of the block. */
#define LIVE_TIME(clock, time) clock_time_to_live(clock, time, &(struct timespec){0})
const struct timespec *clock_time_to_live(clockid_t clock, const struct timespec *time,
                                          struct timespec *room);

/* In the time that this run's waits use: virtual in serial mode, else real. It is no event. */
struct deadline clock_after(const struct timespec *duration);
struct timespec clock_left_until(const struct deadline *deadline);

/* Real nanoseconds, plus all that the replay has skipped. */
int64_t clock_hurried(clockid_t clock);

/* Skips ahead, so that clock_hurried(CLOCK_MONOTONIC) is at least `time`. */
void clock_skip_to(int64_t time);

/* Saturates, about a century away. */
int64_t to_nanoseconds(const struct timespec *time);

#endif

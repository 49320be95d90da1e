/* Vector clocks. Each thread runs in a lane, whose time is the count of the accesses made in it. A
 * lane is used again once its thread has ended, so clocks grow with the threads that live at once
 * and not with all that ever did. */
#ifndef LIBRR_RUNTIME_OBSERVE_CLOCK_H
#define LIBRR_RUNTIME_OBSERVE_CLOCK_H

#include <stdint.h>

/* For each lane, the last access that is known to have happened. All zero knows of none. */
struct clock {
  uint64_t *times;
  uint32_t size, capacity;
};

static inline uint64_t clock_time(const struct clock *clock, uint32_t lane) {
  return lane < clock->size ? clock->times[lane] : 0;
}

void clock_set(struct clock *clock, uint32_t lane, uint64_t time);
void clock_join(struct clock *clock, const struct clock *other);

static inline void clock_clear(struct clock *clock) {
  clock->size = 0;
}

#define NO_LANE UINT32_MAX

/* A lane for a thread that starts out knowing `known`, or NO_LANE. `*time` is where it stands. */
uint32_t lane_take(uint32_t thread, const struct clock *known, uint64_t *time);
void lane_leave(uint32_t lane, uint64_t time);

/* Which thread had the lane at `time`, and which of its accesses that was. */
uint32_t lane_tenant(uint32_t lane, uint64_t time, uint64_t *access);

#endif

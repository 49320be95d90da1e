#include "runtime/observe/clock.h"

#include <string.h>

#include "channel/observer.h"
#include "runtime/lock.h"
#include "runtime/observe/arena.h"

enum {
  SMALLEST_CLOCK = 4,
  /* With more idle lanes than this, the oldest is taken even by a thread that is not ordered after
   * its last tenant. That can hide a race between the two, but invents none. */
  IDLE_LANES = 1024,
};

struct tenancy {
  uint32_t thread;
  uint64_t since;
  struct tenancy *before;
};

static struct lanes {
  uint32_t count, idle_count;
  uint32_t idle[OBSERVER_LANES]; /* oldest first */
  uint64_t times[OBSERVER_LANES];
  struct tenancy *tenancies[OBSERVER_LANES];
} * all_lanes;
static struct lock letting;

static void extend(struct clock *clock, uint32_t size) {
  if (size > clock->capacity) {
    uint32_t capacity = clock->capacity ? clock->capacity : SMALLEST_CLOCK;
    while (capacity < size) capacity *= 2;
    uint64_t *times = arena_take(capacity * sizeof *times);
    if (clock->size) memcpy(times, clock->times, clock->size * sizeof *times);
    clock->times = times;
    clock->capacity = capacity;
  }
  while (clock->size < size) clock->times[clock->size++] = 0;
}

void clock_set(struct clock *clock, uint32_t lane, uint64_t time) {
  if (unlikely(lane >= clock->size)) extend(clock, lane + 1);
  clock->times[lane] = time;
}

void clock_join(struct clock *clock, const struct clock *other) {
  if (unlikely(other->size > clock->size)) extend(clock, other->size);
  for (uint32_t lane = 0; lane < other->size; lane++)
    if (clock->times[lane] < other->times[lane]) clock->times[lane] = other->times[lane];
}

static uint32_t take_idle(struct lanes *lanes, uint32_t index) {
  const uint32_t lane = lanes->idle[index];
  for (lanes->idle_count--; index < lanes->idle_count; index++)
    lanes->idle[index] = lanes->idle[index + 1];
  return lane;
}

static uint32_t choose(struct lanes *lanes, const struct clock *known) {
  for (uint32_t index = lanes->idle_count; index-- > 0;)
    if (clock_time(known, lanes->idle[index]) >= lanes->times[lanes->idle[index]])
      return take_idle(lanes, index);
  if (lanes->idle_count < IDLE_LANES && lanes->count < OBSERVER_LANES) return lanes->count++;
  return lanes->idle_count ? take_idle(lanes, 0) : NO_LANE;
}

uint32_t lane_take(uint32_t thread, const struct clock *known, uint64_t *time) {
  struct lanes *lanes = ARENA_TABLE(&all_lanes, 1);
  lock_acquire(&letting);
  const uint32_t lane = choose(lanes, known);
  if (lane != NO_LANE) {
    struct tenancy *tenancy = arena_take(sizeof *tenancy);
    *time = lanes->times[lane];
    *tenancy = (struct tenancy){thread, *time, lanes->tenancies[lane]};
    store_release(&lanes->tenancies[lane], tenancy);
  }
  lock_release(&letting);
  return lane;
}

void lane_leave(uint32_t lane, uint64_t time) {
  lock_acquire(&letting);
  all_lanes->times[lane] = time;
  all_lanes->idle[all_lanes->idle_count++] = lane;
  lock_release(&letting);
}

uint32_t lane_tenant(uint32_t lane, uint64_t time, uint64_t *access) {
  const struct tenancy *tenancy = load_acquire(&all_lanes->tenancies[lane]);
  while (tenancy->before && tenancy->since >= time) tenancy = tenancy->before;
  *access = time - tenancy->since;
  return tenancy->thread;
}

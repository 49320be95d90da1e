#include "runtime/memory/vigil.h"

#include <string.h>
#include <sys/uio.h>

#include "runtime/memory/footprint.h"
#include "support/thread_clock.h"

enum {
  TICKS = 3,
  BYTES_PER_TICK = 1 << 18, /* a large copy takes time of its own */
  LONGEST_INTERVAL_LOG2 = 6,
};

#define SHORTEST_INTERVAL (16 * MICROSECOND)
#define SHORTEST_TICK MILLISECOND /* for kernels that count user time exactly */

static struct contents {
  _Alignas(CACHE_LINE) uint64_t access;
  uint64_t address, size, bytes;
} contents_by_lane[CHANNEL_MAX_SLOTS];

/* Only of what one instruction writes. */
void vigil_note_contents(const struct lane *lane) {
  const struct reach *reach = &lane->reaches[lane->count & 1];
  const uint64_t size = reach_size(reach);
  struct contents *contents = &contents_by_lane[lane_index(lane)];
  const bool simple = size && size <= sizeof contents->bytes && !(size & (size - 1)) &&
                      reach->shape == (size << REACH_SIZE_SHIFT | (reach->shape & REACH_WRITE));
  *contents = (struct contents){simple ? lane->count : 0, reach->address, size, 0};
  if (simple) memcpy(&contents->bytes, (const void *)reach->address, size);
}

/* Until the thread settles, nobody else has written there. The kernel does the reading, since the
 * memory may be gone. */
static bool has_written(const struct lane *lane, uint64_t number) {
  const struct contents before = contents_by_lane[lane_index(lane)];
  const struct reach reach = lane->reaches[number & 1];
  const bool follows_read =
      number == before.access + 1 && !(lane->reaches[~number & 1].shape & REACH_WRITE);
  if ((number != before.access && !follows_read) || before.access <= load_acquire(&lane->settled) ||
      reach.address != before.address ||
      reach.shape != (before.size << REACH_SIZE_SHIFT | REACH_WRITE))
    return false;
  uint64_t bytes = 0;
  const struct iovec to = {&bytes, before.size}, from = {(void *)before.address, before.size};
  return before.size <= sizeof bytes &&
         SYSCALL(SYS_process_vm_readv, runtime.process, &to, 1, &from, 1) == (long)before.size &&
         bytes != before.bytes;
}

/* The kernel's clock for one thread's time in user mode; 0 if there is none. */
static uint64_t user_time(const struct lane *lane) {
  const clockid_t clock = thread_clock(lane_slot(lane)->tid, THREAD_TIME_IN_USER_MODE);
  struct timespec time = {0};
  SYSCALL(SYS_clock_gettime, clock, &time);
  return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

static bool has_run_on(struct vigil *vigil, const struct lane *lane) {
  const uint64_t now = user_time(lane) + 1;
  if (!vigil->user_time) vigil->user_time = now;
  if (now >= vigil->user_time + SHORTEST_TICK) vigil->user_time = now, vigil->ticks++;
  const uint64_t bytes = load_relaxed(&lane->reaches[vigil->access & 1].shape) >> REACH_SIZE_SHIFT;
  return vigil->ticks >= TICKS + bytes / BYTES_PER_TICK;
}

static bool is_in_system_call(struct vigil *vigil, struct lane *lane) {
  if (vigil->question) {
    if (load_acquire(&lane->examined) < vigil->question) return false;
    if (load_acquire(&lane->blocked) >= vigil->question) return true;
  }
  vigil->question = fetch_add(&lane->questions, 1) + 1;
  store_ordered(&runtime.channel->memory.asked, true);
  channel_ring_bell(runtime.channel);
  return false;
}

bool vigil_look(struct vigil *vigil, struct lane *lane, uint64_t number) {
  if (vigil->access != number) *vigil = (struct vigil){.access = number};
  /* A thread that was only preempted is usually back before the second look. */
  const bool first = !vigil->looks++;
  if (load_acquire(&lane->presumed) == number) return true;
  if (load_ordered(&lane->granted) != number) return false;
  if (!lane_is_asleep(lane) && !has_written(lane, number) &&
      (first || !(is_in_system_call(vigil, lane) || has_run_on(vigil, lane))))
    return false;
  store_release(&lane->presumed, number);
  return true;
}

uint64_t vigil_interval(const struct vigil *vigil) {
  return SHORTEST_INTERVAL << (vigil->looks < LONGEST_INTERVAL_LOG2 ? vigil->looks
                                                                    : LONGEST_INTERVAL_LOG2);
}

#include "launch/segment.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <unistd.h>

enum { FEWEST_SLOTS = 64 };

/* Under `ulimit -v` even untouched memory counts, and most of it should be the program's. */
static uint32_t affordable_slots(void) {
  struct rlimit limit = {.rlim_cur = RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  uint32_t slots = CHANNEL_MAX_SLOTS;
  while (slots > FEWEST_SLOTS && channel_ring_offset(slots, slots) > limit.rlim_cur / 8) slots /= 2;
  return slots;
}

struct channel *segment_create(uint64_t extra, int *id, struct error *error) {
  for (uint32_t slots = affordable_slots(); slots >= FEWEST_SLOTS; slots /= 2) {
    const uint64_t rings_end = channel_ring_offset(slots, slots);
    *id = shmget(IPC_PRIVATE, rings_end + extra, IPC_CREAT | SHM_NORESERVE | 0600);
    if (*id < 0) continue;
    struct channel *channel = shmat(*id, NULL, 0);
    const int cause = errno;
    shmctl(*id, IPC_RMID, NULL);
    errno = cause;
    if ((intptr_t)channel == -1) continue;
    madvise(channel, rings_end + extra, MADV_DONTDUMP);
    channel->layout = CHANNEL_LAYOUT;
    channel->size = rings_end + extra;
    channel->edition = EDITION_LATEST;
    channel->slot_count = slots;
    channel->scripts_offset = rings_end;
    channel->launcher = getpid();
    channel->last_object = CHANNEL_BUILTINS - 1;
    return channel;
  }
  fail(error, "cannot create the System V shared memory for the runtime: %s", strerror(errno));
  return NULL;
}

void segment_destroy(struct channel *channel) {
  if (channel) shmdt(channel);
}

void segment_poke(struct slot *slot) {
  uint32_t state = load_ordered(&slot->state);
  /* It may be just falling asleep, and then must not miss this. */
  while (state != STATE_RUNNING && !compare_exchange(&slot->state, &state, state | STATE_POKED))
    continue;
  if (state != STATE_RUNNING) futex_wake(&slot->state, 1);
}

void segment_serve(struct slot *slot) {
  fetch_add(&slot->service, 1);
  if (load_ordered(&slot->awaits_service)) futex_wake(&slot->service, 1);
}

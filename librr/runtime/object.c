#include "runtime/object.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "runtime/sleep.h"

enum {
  SPINS = 128,
  YIELDS = 2,
  NAPS_TO_IDLE = 8,
  NAPS_TO_DESPAIR = 3000,
  COURTESY_TRIES = SPINS + YIELDS + 2, /* bounded: the writer may be waiting for this reader */
};

void object_forget_holders(struct object *object) {
  if (load_relaxed(&object->word)) fetch_and(&object->word, ~(WORD_READ - 1));
}

/* In the child of a fork, an object may be held by a thread that only the parent has. Once the
 * child has other threads, or if the object may lie in shared memory, only time tells. */
static bool holder_is_gone(enum event_kind kind, uint32_t tries) {
  enum { LINKS_WITH_ONE_THREAD = 3 };
  if (!runtime.forks) return false;
  if (tries > NAPS_TO_DESPAIR) return true;
  struct stat tasks = {0};
  SYSCALL(SYS_newfstatat, AT_FDCWD, "/proc/self/task", &tasks, 0);
  return kind > EVENT_WAKE && tasks.st_nlink == LINKS_WITH_ONE_THREAD;
}

/* Yielding is right if the holder was preempted on this core, but under load it gives a whole time
 * slice away, so naps soon take over. */
static void back_off(struct object *object, enum event_kind kind, uint32_t tries) {
  if (tries < SPINS) {
    if (runtime.cores > 1) cpu_relax();
  } else if (tries < SPINS + YIELDS) {
    SYSCALL(SYS_sched_yield);
  } else if (tries < SPINS + YIELDS + NAPS_TO_IDLE) {
    nap(4 * MICROSECOND << (tries - SPINS - YIELDS));
  } else if (holder_is_gone(kind, tries)) {
    object_forget_holders(object);
  } else {
    sleep_describe(kind, object_number(object), object);
    sleep_note_idle_try(POLLING_FOR_GUARD);
    nap(MILLISECOND);
  }
}

static void stop_backing_off(uint32_t tries) {
  if (tries >= SPINS + YIELDS + NAPS_TO_IDLE) sleep_end_idling();
}

bool object_lock_unless(struct object *object, enum event_kind kind,
                        bool (*needless)(const void *context), const void *context) {
  uint32_t tries = 0;
  bool locked = false;
  for (uint64_t word = 0; !(locked = object_try_lock(object, &word)); tries++) {
    if (needless && needless(context)) break;
    if (word & WORD_SHARERS && !(word & WORD_WANTED) && tries >= SPINS / 4)
      compare_exchange(&object->word, &word, word | WORD_WANTED);
    back_off(object, kind, tries);
  }
  stop_backing_off(tries);
  return locked;
}

void object_lock(struct object *object, enum event_kind kind) {
  object_lock_unless(object, kind, NULL, NULL);
}

void object_share(struct object *object) {
  const uint64_t reads = thread_counts_versions() ? WORD_READ : 0;
  uint32_t tries = 0;
  while (
      !object_try_share(object, reads, WORD_EXCLUSIVE | (tries < COURTESY_TRIES ? WORD_WANTED : 0)))
    back_off(object, EVENT_READ, tries++);
  stop_backing_off(tries);
}

struct object *object_builtin(uint32_t number) {
  struct object *object = (struct object *)runtime.channel->builtins[number].bytes;
  if (unlikely(!object_is_bound(object))) {
    store_relaxed(&object->number, number);
    store_release(&object->tag, object_home(object));
  }
  return object;
}

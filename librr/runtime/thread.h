/* The runtime's view of a thread. */
#ifndef LIBRR_RUNTIME_THREAD_H
#define LIBRR_RUNTIME_THREAD_H

#include "runtime/memory/state.h"
#include "runtime/pace.h"
#include "runtime/runtime.h"
#include "runtime/serial/runner.h"
#include "runtime/stepping.h"
#include "trace/codec.h"

/* A thread that has a stream of events. It lives in its slot of the channel. */
struct thread {
  struct slot *slot;
  uint32_t number;
  uint64_t events; /* the numbered ones so far, in every mode */

  struct {
    uint8_t *cursor, *limit; /* below the limit, an event fits without any further check */
    uint64_t bias;           /* the ring's head less the cursor */
    struct codec codec;
  } log;

  struct {
    const uint8_t *cursor, *end;
    uint64_t bias;
    struct event next; /* EVENT_NONE after the last; `count` says how many repeats are left */
    uint64_t unread;   /* of its payload */
    bool enforced;     /* the step in progress is `next` */
    struct codec codec;
  } feed;

  struct script_entry *scripted; /* what the step in progress must be */
  bool sharing;                  /* that step holds its object as a reader does */
  uint64_t random;
  struct {
    uint64_t events, next_delay;
  } chaos;
  struct pace pace;
  struct stepping stepping;
  struct {
    uint64_t next;                /* none comes before this many events */
    uint64_t passed;              /* a bit for each */
    uint64_t late_at, late_stops; /* after which step it was last kept late, and how often */
  } layovers;
  struct memory_state memory;
  struct runner runner;
};

/* Thread-local storage comes out of every thread's stack, so this stays small. */
struct local {
  /* NULL if what this thread does is no event: started directly, not created by us, past its end,
   * or muted. Such a thread still excludes others, but in a recorded process it counts no versions,
   * so that the trace stays consistent. */
  struct thread *thread;
  struct thread *fast; /* `thread` if nothing but logging is to be done; else NULL */
  struct lane *lane;   /* NULL unless its memory accesses count; instrumented code reads it */
  struct slot *slot;   /* also while muted */
  struct await *await; /* inside RR_AWAIT, once it has started to watch */
  uint32_t state;      /* an enum state, for a thread without a slot */
  uint32_t identity;
  struct thread *follower;     /* `thread` if nothing but following a trace is to be done */
  struct thread *instrumented; /* `thread` if it would be one of the two but for its accesses */
};

extern HIDDEN __thread struct local local;

static inline void thread_choose_path(void) {
  struct thread *self = local.thread;
  const bool only_logs = runtime.mode == MODE_LOG;
  const bool only_follows = runtime.mode == MODE_FOLLOW && !runtime.channel->observer_offset;
  const bool plain =
      self && !local.await && !self->sharing && !self->pace.on && (only_logs || only_follows);
  local.instrumented = plain && self->memory.active ? self : NULL;
  local.fast = plain && only_logs && !self->memory.active ? self : NULL;
  local.follower = plain && only_follows && !self->memory.active ? self : NULL;
  local.lane = self ? self->memory.lane : NULL;
}

/* Until thread_unmute gets the result back, nothing that this thread does is an event. */
static inline struct thread *thread_mute(void) {
  struct thread *self = local.thread;
  local.thread = local.fast = local.follower = local.instrumented = NULL;
  local.lane = NULL;
  return self;
}

static inline void thread_unmute(struct thread *self) {
  local.thread = runtime.phase == PHASE_ATTACHED ? self : NULL; /* it may have forked meanwhile */
  thread_choose_path();
}

/* The calling thread, also while it is muted; NULL if it has no slot. */
static inline struct thread *thread_even_if_muted(void) {
  return local.slot ? (struct thread *)local.slot->runtime : NULL;
}

static inline bool thread_counts_versions(void) {
  return local.thread || runtime.phase != PHASE_ATTACHED;
}

/* Names the owner of a lock, and is never 0: the thread's number plus one, or for a thread without
 * a number something from THREAD_FOREIGN on. */
#define THREAD_FOREIGN UINT32_C(0x80000000)
uint32_t thread_identify_foreign(void);
static inline uint32_t thread_identity(void) {
  return likely(local.identity) ? local.identity : thread_identify_foreign();
}

/* A thread's life: its creator claims a slot for it, and it enters and leaves that itself. */
struct thread *thread_claim(uint32_t number);
void thread_enter(struct thread *self);
void thread_leave(struct thread *self);

void thread_adopt_main(void);
void thread_disown(void);

/* Around exec, after which the thread goes on with the same stream. */
void thread_before_exec(struct thread *self);
void thread_after_failed_exec(void);

/* Seeded by the run and the thread. */
uint64_t thread_random(struct thread *self);

#endif

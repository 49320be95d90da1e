/* What a thread did, as the runtime logs it and the tools read it. Free of dependencies, because
 * the runtime includes it too. */
#ifndef LIBRR_TRACE_EVENT_H
#define LIBRR_TRACE_EVENT_H

#include <stdbool.h>
#include <stdint.h>

/* What an event is for. The first three roles are numbered: a thread's events count from 1, and
 * every tool uses those numbers. */
enum event_role {
  ROLE_SYNC,   /* an access to one of the program's objects: part of its ReadWrite-sequence */
  ROLE_LIFE,   /* a thread or the process starts, ends or acts on another */
  ROLE_INPUT,  /* a value from outside, which replay hands back */
  ROLE_OUTPUT, /* order that only keeps the output stable: best effort in replay */
  ROLE_HEAP,   /* order that only keeps addresses stable: best effort in replay */
  ROLE_ENGINE, /* the runtime's own ordering, which the program never asked for */
  ROLE_HINT,   /* about a call that unseen atomics decide on: a replay may make it or not */
  ROLE_PACE,   /* order that only makes unseen races likelier to repeat: best effort in replay */
};

enum access { ACCESS_NONE, ACCESS_READ, ACCESS_WRITE };

/* X(name, code, role, usual access, word in reports, type of its object)
 * The codes are part of the trace format: add kinds, never renumber them. Codes below 63 have the
 * short encodings. A comment gives the meaning of `value` where it has one. */
/* clang-format off */
#define EVENT_KINDS(X) \
  X(READ, 1, SYNC, READ, "read", "variable") \
  X(WRITE, 2, SYNC, WRITE, "write", "variable") \
  X(ATTEMPT, 3, SYNC, WRITE, "conditional write", "variable") \
  X(SLEEP, 4, SYNC, READ, "sleep", "variable") /* logged when the sleep ends */ \
  X(WAKE, 5, SYNC, WRITE, "wake", "variable") \
  X(ENTER, 6, SYNC, WRITE, "enter", "critical section") /* if too many: how many are inside */ \
  X(LEAVE, 7, SYNC, WRITE, "leave", "critical section") \
  X(LOCK, 8, SYNC, WRITE, "lock", "mutex") /* 1 if it has a deadline, as for the read-write lock */ \
  X(TRY_LOCK, 9, SYNC, WRITE, "trylock", "mutex") \
  X(UNLOCK, 10, SYNC, WRITE, "unlock", "mutex") \
  X(COND_WAIT, 11, SYNC, WRITE, "wait", "condition") \
  X(COND_RETURN, 12, SYNC, WRITE, "wake-up", "condition") \
  X(COND_SIGNAL, 13, SYNC, WRITE, "signal", "condition") /* place in the queue it woke */ \
  X(COND_BROADCAST, 14, SYNC, WRITE, "broadcast", "condition") \
  X(COND_DESTROY, 15, HINT, READ, "destroy", "condition") \
  X(THREAD_CREATE, 16, LIFE, NONE, "create", "thread") /* the child; 0 if it failed */ \
  X(THREAD_END, 17, LIFE, WRITE, "end", "thread") \
  X(THREAD_JOIN, 18, LIFE, READ, "join", "thread") /* the thread joined */ \
  X(EXIT, 19, LIFE, NONE, "exit", "process") \
  X(CRASH, 20, LIFE, NONE, "crash", "process") /* the signal */ \
  X(INPUT, 21, INPUT, NONE, "input", "input") \
  X(OUTPUT, 22, OUTPUT, WRITE, "output", "stream") \
  X(HEAP, 23, HEAP, WRITE, "allocation", "heap") \
  X(TURN, 24, ENGINE, WRITE, "turn", "schedule") /* serial traces: the thread runs next */ \
  X(READ_LOCK, 25, SYNC, WRITE, "read-lock", "read-write lock") \
  X(TRY_READ_LOCK, 26, SYNC, WRITE, "try read-lock", "read-write lock") \
  X(READ_UNLOCK, 27, SYNC, WRITE, "read-unlock", "read-write lock") \
  X(WRITE_LOCK, 28, SYNC, WRITE, "write-lock", "read-write lock") \
  X(TRY_WRITE_LOCK, 29, SYNC, WRITE, "try write-lock", "read-write lock") \
  X(WRITE_UNLOCK, 30, SYNC, WRITE, "write-unlock", "read-write lock") \
  X(WRITER_QUEUE, 31, SYNC, WRITE, "queue as writer", "read-write lock") \
  X(BARRIER_ARRIVE, 32, SYNC, WRITE, "arrive", "barrier") /* 1 for the last, the serial thread */ \
  X(BARRIER_LEAVE, 33, SYNC, WRITE, "wait", "barrier") \
  X(SEM_WAIT, 34, SYNC, WRITE, "wait", "semaphore") /* a try is a wait that times out at once */ \
  X(SEM_POST, 35, SYNC, WRITE, "post", "semaphore") \
  X(SEM_VALUE, 36, SYNC, READ, "get value", "semaphore") /* the payload has it */ \
  X(ONCE, 37, LIFE, NONE, "initialise", "once") /* 0 if another thread did */ \
  X(CANCEL, 38, LIFE, WRITE, "cancel", "thread") /* the thread to be cancelled */ \
  X(CANCELLED, 39, LIFE, READ, "be cancelled", "thread") /* at which point; 0: asynchronously */ \
  X(KEY, 40, LIFE, WRITE, "create or delete", "thread-specific key") \
  X(SIGNAL_SEND, 41, LIFE, WRITE, "send", "signal") /* its number */ \
  X(SIGNAL_AWAIT, 42, LIFE, WRITE, "prepare for", "signal") /* a new mask or action, or a pause */ \
  X(SIGNAL_TAKE, 43, LIFE, WRITE, "receive", "signal") /* its number */ \
  X(FUTEX_WAIT, 44, HINT, NONE, "wait", "futex") /* the errno */ \
  X(FUTURE_TIMEOUT, 45, LIFE, READ, "wait for", "future") /* a timed wait starts or times out */ \
  X(ONCE_END, 46, LIFE, WRITE, "finish", "once or promise") \
  X(AT_EXIT, 47, LIFE, WRITE, "register", "exit handler") \
  X(ACCESSES, 56, ENGINE, NONE, "access", "memory") /* these five: see dependency.h */ \
  X(ACCESS_TOTAL, 57, ENGINE, NONE, "access", "memory") \
  X(PEER, 58, ENGINE, NONE, "access", "memory") \
  X(AFTER, 59, ENGINE, NONE, "access", "memory") \
  X(AFTER_AWAY, 60, ENGINE, NONE, "access", "memory") \
  X(PAUSE, 70, ENGINE, NONE, "pause", "schedule") /* see runtime/serial/events.h */ \
  X(QUERY, 48, INPUT, NONE, "input", "input") /* see source.h, also for INPUT */ \
  X(REMARK, 49, OUTPUT, NONE, "output", "stream") /* see intercept/output/remark.h */ \
  X(STREAM, 50, INPUT, WRITE, "read or lock a stream", "stream") \
  X(DRAW, 51, INPUT, WRITE, "call rand or its kin", "generator") \
  X(PIPE, 52, SYNC, WRITE, "use", "pipe or epoll") /* see intercept/input/pipe.c */ \
  X(ADOPT, 53, HEAP, NONE, "reuse", "heap") /* which block: see runtime/heap/handover.c */ \
  X(ADOPT_LATER, 54, HEAP, NONE, "delay reuse", "heap") /* by how many allocations */ \
  X(STRETCH, 61, PACE, WRITE, "run", "critical section") /* see runtime/pace.h */ \
  X(KERNEL, 62, LIFE, WRITE, "use", "file lock, message queue or semaphore set") /* see kernel/use.h */ \
  X(EXEC, 55, LIFE, NONE, "exec", "process") /* 0; a failure adds one with errno */
/* clang-format on */

enum event_kind {
  EVENT_NONE = 0,
#define X(name, code, ...) EVENT_##name = (code),
  EVENT_KINDS(X)
#undef X
      EVENT_KIND_LIMIT = 256
};

/* Why a step that can wait stopped waiting. Part of the trace format. */
enum outcome {
  OUTCOME_READY,
  OUTCOME_TIMED_OUT,
  OUTCOME_CANCELLED,
  OUTCOME_INTERRUPTED,
  OUTCOME_SPURIOUS,
  OUTCOME_LIMIT
};

struct event {
  enum event_kind kind;
  enum access access; /* ACCESS_NONE exactly when there is no object */
  enum outcome outcome;
  uint32_t object;  /* from 1, in no meaningful order: two runs number objects differently */
  uint64_t version; /* the version read or replaced */
  uint64_t reads;   /* for a write, the reads of the version that it replaced */
  uint64_t value;   /* depends on the kind */
  uint64_t payload; /* how many bytes of data follow the event in its stream */
  uint64_t count;   /* 1, or more for a run of equal reads, each of which has a number */
};

struct event_kind_info {
  const char *word; /* NULL for a code that this release does not know */
  const char *object_type;
  enum event_role role;
  enum access access;
};

static inline const struct event_kind_info *event_info(enum event_kind kind) {
  static const struct event_kind_info table[EVENT_KIND_LIMIT] = {
#define X(name, code, role, access, word, type) [code] = {word, type, ROLE_##role, ACCESS_##access},
      EVENT_KINDS(X)
#undef X
  };
  return &table[kind];
}

static inline bool event_is_numbered(enum event_kind kind) {
  return event_info(kind)->role <= ROLE_INPUT;
}

/* What an event did to a mutex, spin lock or read-write lock. A try or a wait that failed did
 * nothing. A recursive mutex is acquired and released at every level. */
enum lock_effect {
  LOCK_UNTOUCHED,
  LOCK_ACQUIRED,
  LOCK_ACQUIRED_SHARED,
  LOCK_RELEASED,
  LOCK_RELEASED_SHARED
};

static inline enum lock_effect event_lock_effect(const struct event *event) {
  if (event->access != ACCESS_WRITE || event->outcome != OUTCOME_READY) return LOCK_UNTOUCHED;
  switch (event->kind) {
    case EVENT_LOCK:
    case EVENT_TRY_LOCK:
    case EVENT_WRITE_LOCK:
    case EVENT_TRY_WRITE_LOCK: return LOCK_ACQUIRED;
    case EVENT_READ_LOCK:
    case EVENT_TRY_READ_LOCK: return LOCK_ACQUIRED_SHARED;
    case EVENT_UNLOCK:
    case EVENT_WRITE_UNLOCK: return LOCK_RELEASED;
    case EVENT_READ_UNLOCK: return LOCK_RELEASED_SHARED;
    default: return LOCK_UNTOUCHED;
  }
}

#endif

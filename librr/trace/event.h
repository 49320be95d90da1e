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
};

enum access { ACCESS_NONE, ACCESS_READ, ACCESS_WRITE };

/* X(name, code, role, usual access, word in reports, type of its object)
 * The codes are part of the trace format: add kinds, never renumber them. Codes below 63 have the
 * short encodings. A comment gives the meaning of `value` where it has one. */
#define EVENT_KINDS(X)                                                                         \
  X(READ, 1, SYNC, READ, "read", "variable")                                                   \
  X(WRITE, 2, SYNC, WRITE, "write", "variable")                                                \
  X(ATTEMPT, 3, SYNC, WRITE, "conditional write", "variable")                                  \
  X(SLEEP, 4, SYNC, READ, "sleep", "variable") /* logged when the sleep ends */                \
  X(WAKE, 5, SYNC, WRITE, "wake", "variable")                                                  \
  X(ENTER, 6, SYNC, WRITE, "enter", "critical section") /* if too many: how many are inside */ \
  X(LEAVE, 7, SYNC, WRITE, "leave", "critical section")                                        \
  X(LOCK, 8, SYNC, WRITE, "lock", "mutex")                                                     \
  X(TRY_LOCK, 9, SYNC, WRITE, "trylock", "mutex")                                              \
  X(UNLOCK, 10, SYNC, WRITE, "unlock", "mutex")                                                \
  X(COND_WAIT, 11, SYNC, WRITE, "wait", "condition")                                           \
  X(COND_RETURN, 12, SYNC, WRITE, "wake-up", "condition")                                      \
  X(COND_SIGNAL, 13, SYNC, WRITE, "signal", "condition") /* place in the queue it woke */      \
  X(COND_BROADCAST, 14, SYNC, WRITE, "broadcast", "condition")                                 \
  X(COND_DESTROY, 15, SYNC, WRITE, "destroy", "condition")                                     \
  X(THREAD_CREATE, 16, LIFE, NONE, "create", "thread") /* the child; 0 if it failed */         \
  X(THREAD_END, 17, LIFE, WRITE, "end", "thread")                                              \
  X(THREAD_JOIN, 18, LIFE, READ, "join", "thread") /* the thread joined */                     \
  X(EXIT, 19, LIFE, NONE, "exit", "process")                                                   \
  X(CRASH, 20, LIFE, NONE, "crash", "process") /* the signal */                                \
  X(INPUT, 21, INPUT, NONE, "input", "input")                                                  \
  X(OUTPUT, 22, OUTPUT, WRITE, "output", "stream")                                             \
  X(HEAP, 23, HEAP, WRITE, "allocation", "heap")                                               \
  X(EXEC, 55, LIFE, NONE, "exec", "process")     /* 0; a failure adds one with errno */        \
  X(TURN, 24, ENGINE, WRITE, "turn", "schedule") /* serial traces: the thread runs next */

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

#endif

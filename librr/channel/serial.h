/* Serial mode's part of the channel: the plan for a run, what came of it, and how the launcher
 * watches a thread that keeps the turn for too long. docs/search.md explains the terms. */
#ifndef LIBRR_CHANNEL_SERIAL_H
#define LIBRR_CHANNEL_SERIAL_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

#include "support/hash.h"
#include "trace/event.h"

/* From the launcher to a thread that runs with no event: are you spinning? Programs ignore it by
 * default, and so do debuggers. */
#define SERIAL_PROBE_SIGNAL SIGURG

enum {
  SERIAL_TURNS = 1 << 20,
  SERIAL_LESSONS = 1 << 14,
  SERIAL_FACTS = 1 << 16,
  SERIAL_MOMENTS = 1 << 12,
  SERIAL_MOMENT_FRAMES = 32,
};

enum strategy_kind {
  STRATEGY_SCHEDULE, /* the turns given, if any, and then no preemption */
  STRATEGY_MIX,      /* for a search: the next four in turn */
  STRATEGY_RANDOM,
  STRATEGY_PCT,
  STRATEGY_POS,
  STRATEGY_CONFLICT,
  STRATEGY_EXHAUSTIVE,
};

/* Where a thread can lose the turn. */
enum point {
  POINT_START,  /* before its first instruction */
  POINT_EVENT,  /* before an event */
  POINT_WAIT,   /* in a wait that is no event: a sleep, a futex, a descriptor */
  POINT_YIELD,  /* it yields, or is back from the kernel */
  POINT_SPIN,   /* in a loop with no event */
  POINT_AFTER,  /* optional: just after an event that may let another thread go on */
  POINT_ACCESS, /* optional: before a plain access to memory */
};

enum turn_flag {
  TURN_TIMES_OUT = 1, /* it starts by letting the thread's deadline pass */
  TURN_EARLY = 2,     /* and another thread could have run instead */
  TURN_PREEMPTED = 4, /* at its end the thread could have gone on, and did not give way */
};

/* A schedule is a list of these. Each thread counts the points that it has passed. */
struct turn {
  uint64_t until; /* the thread runs until that count is reached, or it cannot go on */
  uint32_t thread;
  uint16_t choice; /* for seam_choose in its first step */
  uint16_t flags;
};

/* Why the runtime ended a run. */
enum halt {
  HALT_NONE,
  HALT_DEADLOCK,
  HALT_LIVELOCK,
  HALT_STARVATION,
  HALT_TIMEOUT,
  HALT_ENOUGH, /* nothing is wrong: the strategy has seen what it wanted */
};

struct serial_plan {
  enum strategy_kind strategy;
  uint32_t turn_count; /* in serial_tables.given */
  uint64_t seed;
  uint64_t argument; /* the strategy's own */
  uint32_t heap_options;
  uint64_t step_limit; /* or 0: the run is halted with `at_limit` after this many steps */
  enum halt at_limit;
  bool searching;               /* one run of many, so real time is dear */
  bool never_preempts;          /* a strategy that draws lets a thread run until it waits */
  bool narrated;                /* fill in the moments */
  uint64_t longest_stall;       /* or 0: time never jumps further while a thread could run */
  uint64_t realtime, monotonic; /* the clocks at the start, in nanoseconds; 0 for the real ones */
};

/* Kept up to date as the run goes, since it may die at any instruction. */
struct serial_result {
  enum halt halt;
  uint32_t turn_count, lesson_count, moment_count;
  uint32_t turns_followed;            /* of those given */
  uint32_t preemptions;               /* early timeouts count too */
  uint64_t steps;                     /* points passed, but for the optional ones */
  uint64_t polls;                     /* points at which a thread gave way because it was polling */
  uint64_t changed_at, progressed_at; /* the last step that changed an object; that made progress */
  uint64_t digest;                    /* of the threads and kinds of all events, in order */
  uint64_t now;                       /* virtual nanoseconds since the start */
  bool exclusion;                     /* too many threads were in a critical section */
  bool instrumented;                  /* it has code that was built with rrcc */
  bool was_watched;                   /* a thread spun or blocked, and the launcher had to notice */
  bool irregular; /* real time had a say, so the same plan may give another run */
};

/* What earlier runs of a search showed, as a table from keys to numbers. It changes only between
 * batches of runs and in their order, so that a search does not depend on how many jobs it has. */
enum merge { MERGE_MAX, MERGE_OR, MERGE_ADD };

struct lesson {
  uint64_t key, value;
  enum merge merge;
};

struct knowledge {
  uint32_t count, capacity; /* a power of two, or 0 */
  struct fact {
    uint64_t key, value;
  } facts[SERIAL_FACTS];
};

/* The index of the key, which is not 0, or of the empty cell where it belongs. */
static inline uint32_t knowledge_find(const struct knowledge *knowledge, uint64_t key) {
  uint32_t at = (uint32_t)hash_place(key, 32);
  for (;; at++) {
    const uint64_t occupant = knowledge->facts[at & (knowledge->capacity - 1)].key;
    if (!occupant || occupant == key) return at & (knowledge->capacity - 1);
  }
}

enum moment_type {
  MOMENT_DONE,    /* the thread did this */
  MOMENT_STOPPED, /* it was about to, and lost the turn */
};

/* One line of the story of a run. */
struct moment {
  enum moment_type type;
  enum point point;
  uint32_t thread, turn;
  uint32_t waits_for; /* a thread's number plus one, or 0 */
  uint32_t shape;     /* of a wrapped variable, whose first bytes are in `content`; else 0 */
  bool blocked, gives_way, sleeps;
  uint64_t step, address, content;
  uint64_t wait; /* the nanoseconds that it would wait at most, or 0 */
  struct event event;
  uint32_t frame_count;
  uint64_t frames[SERIAL_MOMENT_FRAMES];
};

/* Only the runs of a search have these. Few of their pages are ever touched. */
struct serial_tables {
  struct lesson lessons[SERIAL_LESSONS]; /* these three start in one page table */
  struct knowledge knowledge;
  struct turn taken[SERIAL_TURNS], given[SERIAL_TURNS];
  struct moment moments[SERIAL_MOMENTS];
  _Alignas(64) uint8_t memory[]; /* the strategy's own, from run to run */
};

enum stuck {
  STUCK_NOT,
  STUCK_ON_OUTSIDE, /* no thread can run, but one is in the kernel or waits for a descriptor */
  STUCK_ON_SIGNAL,  /* ...but one is in a wait that a signal handler could end */
  STUCK_FOR_GOOD,   /* unless there are threads that we do not know */
};

struct serial_watch {
  uint64_t stamp;  /* moves whenever the thread that has the turn comes to a point */
  uint32_t holder; /* its slot plus one, or 0 */
  bool may_probe, may_seize;
  enum stuck stuck;

  /* From the launcher. */
  uint64_t seize;   /* a stamp: that holder will not come back soon, so go on without it */
  uint64_t give_up; /* a stamp: nothing will end this stall */
};

/* The fork server is the program, stopped before its own constructors. */
struct serial_server {
  bool wanted;
  bool omits_stacks;  /* libunwind would make every fork slower */
  uint32_t ready;     /* set once it serves; never, if the process cannot be forked */
  uint32_t requested; /* a futex: how many runs were asked for */
  uint32_t finished;
  int32_t child, status;
};

struct serial_channel {
  struct serial_plan plan;
  struct serial_result result;
  struct serial_watch watch;
  struct serial_server server;
  uint64_t tables_offset; /* or 0 */
  uint64_t memory_size;
  uint32_t core;      /* plus one: where to pin the program; 0 for where it starts */
  uint64_t cores[16]; /* where it was allowed to run before that */
};

#endif

/* What a trace holds besides its events. docs/format.md specifies the bytes. */
#ifndef LIBRR_TRACE_TRACE_H
#define LIBRR_TRACE_TRACE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/memory.h"
#include "trace/edition.h"
#include "trace/event.h"
#include "trace/gap.h"
#include "trace/layovers.h"

enum { TRACE_FORMAT = 1, TRACE_THREAD_LIMIT = 1 << 26 };
#define NO_THREAD UINT32_MAX

/* A reader ignores a flag that it does not know, unless it is one of these. */
#define TRACE_VITAL_FLAGS UINT64_C(0xffffffff00000000)

enum trace_flag {
  TRACE_SERIAL = 1,              /* one thread ran at a time; TURN events give the total order */
  TRACE_CHAOS = 2,               /* timing was perturbed, from `seed` */
  TRACE_FIXED_LAYOUT = 4,        /* address randomisation was off */
  TRACE_HEAP_CHECK = 0x100,      /* a use after free or a bad free aborts, with a report */
  TRACE_HEAP_QUARANTINE = 0x200, /* freed blocks waited long before they were reused */
};

/* What was run. The vectors end with NULL. */
struct command {
  char *path; /* the program, absolute */
  char *directory;
  char **arguments;
  char **environment; /* NULL if none was stored */
  uint64_t flags;     /* enum trace_flag */
  uint64_t seed;
  uint64_t stack_limit;     /* RLIMIT_STACK, which moves the libraries */
  uint64_t edition;         /* enum edition; only in a trace */
  struct layovers layovers; /* what a replay was found to need */
};

/* An executable or library that was loaded. */
struct module {
  char *path;
  char *build_id; /* in hex, or "" */
  bool is_program;
  uint64_t code_digest; /* of its code and data if rrcc linked it; otherwise 0 */
};

struct frame {
  char *function, *file; /* "" where unknown */
  uint32_t line;
  char *module;
  uint64_t offset; /* from the module's load bias */
};

struct stack {
  VECTOR(struct frame) frames; /* innermost first */
};

enum activity {
  ACTIVITY_RUNNING,
  ACTIVITY_BLOCKED,  /* for good, in `kind` on `object` */
  ACTIVITY_SPINNING, /* in RR_AWAIT, with `object` the last one that it read */
  ACTIVITY_CRASHED,
};

/* Where one thread was when the run crashed or was ended. */
struct thread_report {
  uint32_t thread;
  enum activity activity;
  enum event_kind kind;
  uint32_t object;    /* or 0 */
  uint32_t waits_for; /* the holder of the lock, the thread to be joined, or NO_THREAD */
  struct stack stack;
};

enum ending_kind {
  ENDING_CUT,      /* never written: the trace has no end marker */
  ENDING_EXITED,   /* `code` is the status */
  ENDING_SIGNALED, /* `code` is the signal */
  ENDING_DEADLOCK,
  ENDING_LIVELOCK,
  ENDING_STARVATION,
  ENDING_TIMEOUT,
  ENDING_DIVERGED, /* the recording of a replay that was not faithful */
  ENDING_KIND_LIMIT
};

struct ending {
  enum ending_kind kind;
  uint32_t code;
  uint64_t nanoseconds;                 /* the run's wall time */
  uint64_t gaps;                        /* a bit for each enum gap */
  uint64_t output_bytes, output_digest; /* of what the program wrote to stdout */
};

struct stack stack_copy(const struct stack *stack);
void stack_free(struct stack *stack);

static inline bool ending_is_success(const struct ending *ending) {
  return ending->kind == ENDING_EXITED && !ending->code;
}

/* Whether threads were stopped wherever they stood, so that their last events may be missing. */
bool ending_is_abrupt(const struct ending *ending);

#endif

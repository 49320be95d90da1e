/* The conversation of an exhaustive search, in the strategy's memory. The graph of states is the
 * search's. The program follows a route through the part that is known, describes the state at its
 * end, and gets the next route. docs/exhaustive.md explains the terms. */
#ifndef LIBRR_CHANNEL_EXHAUSTIVE_H
#define LIBRR_CHANNEL_EXHAUSTIVE_H

#include "channel/serial.h"

enum { EXHAUSTIVE_THREADS = 4096, ROUTE_MOVES = 1 << 19, SHOWN_VALUE_BYTES = 32 };

/* A search starts by assuming the best of a program, and starts again with one of these whenever
 * a run shows that it must. */
enum caution {
  CAUTION_PLAIN_MEMORY = 1, /* threads may share what is not wrapped: stop at optional points too */
  CAUTION_CLOCK = 2,        /* it reads a clock, so the time is part of a state */
  CAUTION_KERNEL = 4,       /* it reads from the kernel, so the order of its output is too */
  CAUTION_STATISTICS = 8,   /* it decides by a statistic, so those must really count */
};

/* Digests of parts add up to that of the whole. */
struct fingerprint {
  uint64_t halves[2];
};

enum stance { STANCE_READY, STANCE_TIMED, STANCE_BLOCKED, STANCE_JOINING };

struct position {
  uint64_t code;     /* where the program's call returns; 0 before its first and after its last */
  uint64_t deadline; /* in STANCE_TIMED */
  uint32_t thread;
  enum stance stance;
  enum point point;
  enum event_kind kind;
};

/* The variable that a move touched, for a diagram. */
struct glimpse {
  uint64_t address; /* or 0 */
  uint32_t shape;
  uint8_t before[SHOWN_VALUE_BYTES], after[SHOWN_VALUE_BYTES];
};

/* What the last move did. It is kept up to date, since the move may end the run. */
struct effect {
  bool progressed;
  bool gives_way;          /* its thread, where it stands now */
  bool is_bookkeeping;     /* of threads or streams, which libc keeps in its own memory */
  bool creates;            /* a thread, whose id goes to the program's memory */
  uint64_t wrapped_change; /* what wrapped variables account for, of the change in `program` */
  struct glimpse glimpse;
};

struct situation {
  struct fingerprint fingerprint;
  bool is_opaque;           /* there is state that the fingerprint lacks, so it matches no other */
  uint64_t program, system; /* digests of the program's memory but for stacks; of libc's */
  uint32_t signature;       /* of what each thread does next: cheap, and checked at every move */
  uint32_t choices;         /* if not 0, the last move has not ended, but has these alternatives */
  uint32_t count;
  struct position positions[EXHAUSTIVE_THREADS];
};

struct move {
  uint32_t signature; /* of the state that it starts from */
  uint32_t choice;    /* the thread's number, or which alternative */
};

enum speaker { SPEAKER_PROGRAM, SPEAKER_SEARCH };

struct conversation {
  uint32_t speaker;  /* a futex: whose turn it is */
  uint32_t core;     /* that the program runs on, plus one */
  uint32_t cautions; /* that are in force */
  uint32_t wanted;   /* that runs have shown to be needed */
  bool strayed;      /* a state on the route was not the expected one */
  bool has_statistics;
  bool is_crowded;                   /* the program has more threads than there are positions */
  uint32_t moves_made, route_length; /* a route of no moves ends the run */
  uint64_t steps;                    /* of the run so far */
  struct effect effect;
  struct situation situation;
  struct move route[ROUTE_MOVES];
};

#endif

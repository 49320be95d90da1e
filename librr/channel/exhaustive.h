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
  CAUTION_SURPRISES = 16,   /* a move did not do what was inferred, so every one must be run */
};

static inline uint64_t fingerprint_mix(uint64_t bits) {
  bits = (bits ^ bits >> 32) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ bits >> 29) * UINT64_C(0x94d049bb133111eb);
  return bits ^ bits >> 32;
}

/* For values in order. */
static inline uint64_t fingerprint_chain(uint64_t chain, uint64_t value) {
  return fingerprint_mix(fingerprint_mix(chain + 1) + value);
}

enum stance { STANCE_READY, STANCE_TIMED, STANCE_BLOCKED, STANCE_JOINING };

/* A thread's ties say which moves of others may look at its own state or change it: those on the
 * objects that it waits for or has links to. Each object has one bit, which others may share. */
#define TIED_TO_ALL UINT32_MAX

static inline uint32_t tie_to(uint64_t address) {
  return UINT32_C(1) << fingerprint_mix(address) % 31;
}

struct position {
  uint64_t own;      /* the fingerprint of its registers, its stack and what it does next */
  uint64_t subject;  /* the address that it does that to, or 0 */
  uint64_t code;     /* where the program's call returns; 0 before its first and after its last */
  uint64_t deadline; /* in STANCE_TIMED */
  uint32_t thread, ties;
  uint8_t stance, point, kind;
};

/* Summed over the threads, this is cheap enough to check at every move of a route. */
static inline uint32_t position_signature(const struct position *position) {
  return (uint32_t)fingerprint_mix((uint64_t)position->thread << 32 |
                                   (uint32_t)position->kind << 16 | (uint32_t)position->point << 8 |
                                   position->stance);
}

/* Fingerprints of all that belongs to no thread. Each is a sum over its parts. */
struct commons {
  uint64_t program; /* its variables and its heap */
  uint64_t system;  /* those of libc and the allocator; the order of events that we cannot follow */
  uint64_t ledger;  /* which threads have started and ended; who is in a section or a spin lock */
};

/* The wrapped variable that a move used. */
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
  bool nests;              /* it began or ended inside a hook */
  uint64_t wrapped_change; /* what the variable accounts for, of the change in `program` */
  struct glimpse glimpse;
};

struct situation {
  struct commons commons;
  bool is_opaque;   /* there is state that the fingerprints lack, so it matches no other */
  uint64_t exposed; /* a bit for each thread whose stack others can reach; all if there are more */
  uint32_t choices; /* if not 0, the last move has not ended, but has these alternatives */
  uint32_t count;
  struct position positions[EXHAUSTIVE_THREADS];
};

struct move {
  uint32_t signature; /* of the state that it starts from, or the number of alternatives */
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

/* A thread as the scheduler and the strategies see it. */
#ifndef LIBRR_RUNTIME_SERIAL_RUNNER_H
#define LIBRR_RUNTIME_SERIAL_RUNNER_H

#include "channel/channel.h"

enum standing {
  STANDING_READY,
  STANDING_TIMED, /* picking it lets time jump to its deadline */
  STANDING_BLOCKED,
  STANDING_AWAY, /* in the kernel, or running on without the turn */
};

struct runner {
  uint32_t number;
  enum standing standing;
  struct slot *slot;
  uintptr_t routine; /* what it was started with; 0 for the main thread */

  /* Where it stands, and what it does next. */
  enum point point;
  enum event_kind kind;    /* EVENT_NONE unless at POINT_EVENT */
  enum access access;      /* the usual one: a conditional write may turn out to be a read */
  const void *object;      /* or NULL; a struct object at POINT_EVENT */
  const struct step *step; /* at POINT_EVENT and POINT_WAIT */
  uintptr_t code;          /* at POINT_ACCESS */
  uintptr_t entry;         /* at an access or an offer: frames from here up may hold its operands */
  uint64_t deadline;       /* in virtual time, or NEVER */
  uint64_t stood_at;       /* the virtual time when it came to this point */

  /* It yields, polls or has run for long, so a switch away from it here is no preemption. */
  bool gives_way;
  /* It has tried in vain, in RR_AWAIT or a spin, and no object has changed since. */
  bool idle;

  uint64_t points;   /* that it has passed */
  uint64_t steps;    /* the same without the optional ones */
  uint64_t last_ran; /* when it was last picked: larger is later */

  /* For the strategy to set: stop at the optional point after this many, even if it is an access
   * that is not contested. */
  uint64_t stop_at;
  _Alignas(16) uint8_t notes[256]; /* the strategy's own; zero at first */

  /* The rest is the scheduler's. */
  const void *subject; /* what the program calls `object` */
  uintptr_t stack;     /* the program's frames lie below this */
  enum outcome outcome, interruption;
  struct event event; /* the step in progress, once it is settled */
  enum event_kind last_kind;
  bool sleeps; /* only time ends its wait */
  bool has_turn, is_waiting, must_give_way;
  bool is_arriving, in_step; /* in a step that is a point: before it is settled, and after */
  uint64_t quiet_points;     /* since its last numbered event or turn: how a trace names a point */
  uint64_t waits_since, turn_began_at; /* in virtual time; in its own points */
  uint32_t turn;                       /* its latest, in the schedule */
  struct polls {
    uint64_t changes;           /* the run's count when the current try began */
    uint64_t content;           /* of the variable that it is about to write */
    uint32_t steps, vain_tries; /* in the current try; in a row */
    uint64_t news;              /* as `changes` */
    uint64_t seen, seen_before; /* digests of this try's accesses, and of the last one's */
    uint32_t same_tries;
    bool blind, read_clock, retrying;
    uint32_t quantum, repeats;
    uint32_t accesses, rereads, patience;
    uint64_t recent[8];
  } polls;
};

#define NEVER UINT64_MAX

/* Whether the object of such a step is an rr_object. */
static inline bool kind_is_of_variable(enum event_kind kind) {
  return kind == EVENT_READ || kind == EVENT_WRITE || kind == EVENT_ATTEMPT;
}

#endif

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
  uintptr_t site;          /* tells places in its code apart, though not all of them */
  uint64_t deadline;       /* in virtual time, or NEVER */

  /* It yields, polls or has run for long, so a switch away from it here is no preemption. */
  bool gives_way;
  /* It has tried in vain, in RR_AWAIT or a spin, and no object has changed since. */
  bool idle;

  uint64_t points;   /* that it has passed */
  uint64_t steps;    /* the same without the optional ones */
  uint64_t last_ran; /* the run's count of steps at that time */

  _Alignas(16) uint8_t notes[128]; /* the strategy's own; zero at first */

  /* The rest is the scheduler's. */
  uintptr_t stack;
  enum outcome outcome, interruption;
  enum event_kind last_kind;
  bool in_step, offers_after, blind, tried_in_vain, has_turn;
  uint32_t quiet_points; /* since its last numbered event or turn: how a trace names a point */
  uint32_t quantum, idle_tries, awaits;
  uint64_t waits_since, changes_seen, content_before;
  uint64_t recent_reads[8];
};

#define NEVER UINT64_MAX

#endif

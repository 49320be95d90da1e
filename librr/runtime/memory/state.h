/* A thread's own state for ordering its memory accesses. */
#ifndef LIBRR_RUNTIME_MEMORY_STATE_H
#define LIBRR_RUNTIME_MEMORY_STATE_H

#include "channel/memory.h"
#include "trace/dependency.h"

struct memory_state {
  struct lane *lane;             /* the slot's */
  bool active;                   /* it has run instrumented code */
  uint32_t luck, trust, regrets; /* for the choices of claim.c */
  struct dependency_codec codec;
  struct peer *peers; /* what it knows of other threads */
};

#endif

/* What the files of the observer share. */
#ifndef LIBRR_LAUNCH_OBSERVER_STATE_H
#define LIBRR_LAUNCH_OBSERVER_STATE_H

#include "channel/observer.h"
#include "launch/observer.h"
#include "launch/observer/places.h"

struct observer_wishes {
  uint32_t bits; /* enum wish */
  VECTOR(struct choice) choices;
  VECTOR(struct watched_variable) variables;
  VECTOR(uint64_t) blocks;
};

struct observer {
  struct trace *trace;
  const char *tool;
  struct observer_settings settings;
  struct observer_wishes wishes;
  struct places places;

  struct observer_run {
    observer_callback *callback;
    void *context;
    uint64_t missing; /* chosen events and accesses that have not come yet */
    bool stopped;     /* on purpose */
    bool saw_accesses, out_of_lanes;
    struct observed_heap_fault heap_fault;
  } run;
};

#endif

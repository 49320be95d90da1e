/* A second chance for a replay that diverges, in case the cause is an order that the trace leaves
 * open: of critical sections that overlapped (overlaps.h), or of the accesses to a flag
 * (layovers.h). It rehearses other orders, unheard, and replays again with the first that fits the
 * whole trace. Such a replay passes every check that any other does. */
#ifndef LIBRR_LAUNCH_REORDER_H
#define LIBRR_LAUNCH_REORDER_H

#include "launch/run.h"

/* As run_program, which it calls as often as it needs to. */
struct run_result replay_and_reorder(const struct run_options *options);

#endif

/* The one place where a replay goes by the clock. A thread that spins, or blocks where we cannot
 * see, may be waiting for one that waits for its turn, and no logic tells that from a long
 * computation. So there is a limit on the time between two events, drawn from the length of the
 * recording. Time that the program spends stopped, or waiting for a core, does not count. */
#ifndef LIBRR_LAUNCH_PATIENCE_H
#define LIBRR_LAUNCH_PATIENCE_H

#include "launch/session.h"

#define PATIENCE_VARIABLE "LIBRR_PATIENCE" /* seconds; 0 for no limit */

enum patience {
  PATIENCE_AMPLE,
  PATIENCE_TRIED, /* the pace is no longer worth waiting for */
  PATIENCE_THIN,  /* nor is any best-effort order */
  PATIENCE_LOST,
};

/* `progress` is any number that changes as long as all is well. */
enum patience patience_look(struct session *session, uint64_t progress);

#endif

/* The main loop's dealings with a program that is gdb's child and not its own. */
#ifndef LIBRR_LAUNCH_DEBUGGER_DEBUGGEE_H
#define LIBRR_LAUNCH_DEBUGGER_DEBUGGEE_H

#include "launch/session.h"

struct debuggee {
  int socket;
  pid_t gdb, process; /* the latter is 0 once it has gone */
  int pidfd;          /* of the process, or -1 */
  uint32_t stop_thread;
  uint64_t stop_event; /* or 0 */

  bool paused;
  uint64_t last_look;
};

/* In place of spawn. Returns 0, or an enum status. */
int debuggee_start(struct session *session, int channel_id, struct error *error);

/* A run that the user killed, with `kill`, `run` or `quit`, is cut and not judged. Where the kernel
 * does not tell how it ended, only its output is. */
bool debuggee_has_ended(struct session *session);

/* While gdb holds it there is nothing to judge, and no time passes. */
bool debuggee_is_paused(struct session *session);

/* The run is over, by our verdict: stops it in gdb, and returns once the user is done with it. */
void debuggee_hold(struct session *session);

#endif

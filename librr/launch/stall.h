/* Finding threads that will never move, by logic and not by the clock. The launcher looks at the
 * wait-for table again and again. A thread counts its sleeps, and its waker marks it as running, so
 * if two looks find every thread in the same sleep, there was an instant at which none could move.
 */
#ifndef LIBRR_LAUNCH_STALL_H
#define LIBRR_LAUNCH_STALL_H

#include "launch/session.h"

struct stall {
  bool total;      /* no thread that we know can move */
  bool certain;    /* and there is no other thread, and no signal handler, that could move one */
  bool spinning;   /* one is in RR_AWAIT */
  bool for_turn;   /* one waits for its place in the trace or script */
  bool past_end;   /* one has run out of recorded events */
  uint64_t length; /* for how long nothing has changed */
};

struct stall stall_look(struct session *session);

/* Whether, at the last look, the thread in this slot had for a while been waiting on a chain of
 * threads that ends in a cycle, or in a thread that has ended. */
bool stall_is_doomed(const struct session *session, uint32_t index);

#endif

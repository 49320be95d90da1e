/* SIGPIPE in a replay: it comes where the recording had it, and nowhere else. */
#ifndef LIBRR_INTERCEPT_OUTPUT_SIGPIPE_H
#define LIBRR_INTERCEPT_OUTPUT_SIGPIPE_H

#include <signal.h>
#include <stdbool.h>

/* Around a write that succeeded in the recording. `broken` says that it has failed this time. */
sigset_t sigpipe_hold(void);
void sigpipe_release(const sigset_t *before, bool broken);

void sigpipe_raise(void);

#endif

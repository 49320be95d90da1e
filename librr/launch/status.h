/* The exit statuses that rrtrace and rrreplay keep for themselves. */
#ifndef LIBRR_LAUNCH_STATUS_H
#define LIBRR_LAUNCH_STATUS_H

#include "trace/trace.h"

enum status {
  STATUS_DIVERGED = 123,
  STATUS_STUCK = 124,
  STATUS_TROUBLE = 125,
  STATUS_CANNOT_RUN = 126,
  STATUS_NOT_FOUND = 127,
  STATUS_SIGNALED = 128, /* plus the signal */
};

int status_of_ending(const struct ending *ending);

#endif

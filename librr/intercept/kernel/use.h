/* The kernel's own ways to synchronise: file locks, message queues and System V semaphores. All
 * uses of them are put in one order, and their results recorded. Waiting is left to the kernel,
 * which keeps its fairness and serves other processes too.
 *
 * A use is an attempt that does not block, made as an event. If it has to wait, the blocking call
 * follows, and another event. A replay makes the call again at the event that succeeded. */
#ifndef LIBRR_INTERCEPT_KERNEL_USE_H
#define LIBRR_INTERCEPT_KERNEL_USE_H

#include "intercept/input/input.h"

/* The detail in the event's value; part of the trace format. */
enum use_kind { USE_OF_LOCK, USE_OF_SEMAPHORES, USE_TO_SEND, USE_TO_RECEIVE };

enum manner {
  MANNER_HASTY, /* where it would wait, it gives -EAGAIN */
  MANNER_AS_ASKED,
  MANNER_PATIENT, /* it waits, with no limit */
};

struct use {
  enum use_kind kind;
  int64_t (*call)(const struct use *use, enum manner manner); /* gives a result or -errno */
  void *context;
  int descriptor; /* or an id, if is_system_v */
  bool may_wait, is_cancellation_point, is_system_v;
  const struct timespec *until; /* of a POSIX queue, or NULL */

  /* Makes a message an input, so a replay never waits for a queue, and its sender may be another
   * process. */
  void (*has_received)(const struct use *use, size_t size);

  /* In a replay, in place of an attempt that found it taken. Both may be NULL. */
  void (*has_failed)(const struct use *use);
};

/* Fails with -1 and errno. In a thread that makes no such events, it is just the call. */
int64_t use_make(const struct use *use);

#endif

/* The end of the process. Other threads run on until the kernel stops them, and what they log is
 * part of the trace. So in a replay, the thread that ends the process waits for them first. */
#ifndef LIBRR_RUNTIME_ENDING_H
#define LIBRR_RUNTIME_ENDING_H

#include <signal.h>
#include <stdbool.h>

#include "trace/event.h"

void ending_catch_exit(void);
void ending_catch_crashes(void);

/* This thread is about to end the process by EVENT_EXIT, or EVENT_CRASH with `signal`. It is muted
 * from here on. If another thread is already doing so, this does not return. */
void ending_announce(enum event_kind kind, int signal);

/* In a replay, waits until every other thread has done all that it did in the recording. */
void ending_wait_for_others(void);

/* The handler that stands in for the default action of the signals that mean a crash. */
bool ending_is_crash_signal(int signal);
void ending_handle_crash(int signal, siginfo_t *info, void *context);

#endif

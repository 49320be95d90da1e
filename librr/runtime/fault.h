/* Stopping the run. The runtime only leaves the facts in the channel: the launcher words the
 * report, and ends the process. */
#ifndef LIBRR_RUNTIME_FAULT_H
#define LIBRR_RUNTIME_FAULT_H

#include "channel/channel.h"

/* The slot's `expected` says what should have happened. `actual` may be NULL. */
void fault_diverge(enum fault fault, const struct attempt *actual) __attribute__((noreturn));

void fault_give_up(const char *complaint) __attribute__((noreturn));

/* Writes to stderr with no buffer or lock, and is no event. */
void fault_print(const char *text);
void fault_print_number(int64_t number);

#endif

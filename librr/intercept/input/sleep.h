/* Sleeps are no events, so a loop that sleeps until an atomic changes may go round any number of
 * times in a replay. And as a program may rely on a sleep for an order that the trace lacks, a
 * replay cuts one short only when nothing else could happen before it ends. */
#ifndef LIBRR_INTERCEPT_INPUT_SLEEP_H
#define LIBRR_INTERCEPT_INPUT_SLEEP_H

#include <time.h>

/* In place of a wait that timed out in the recording. Nothing interrupts it. */
void sleep_again(const struct timespec *duration);

#endif

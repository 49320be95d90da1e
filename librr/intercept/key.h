#ifndef LIBRR_INTERCEPT_KEY_H
#define LIBRR_INTERCEPT_KEY_H

/* Runs the destructors of this thread's keys as libc would, and leaves it none to run. */
void key_run_destructors(void);

#endif

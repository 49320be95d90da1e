#ifndef LIBRR_INTERCEPT_FUTEX_H
#define LIBRR_INTERCEPT_FUTEX_H

#include <stdint.h>

/* The futex system call, as the program makes it. Returns what the kernel would: -errno on failure.
 */
long futex_call(const long arguments[6]);

/* Ends the waits on this word, also those that have begun but are not asleep yet. It takes no lock,
 * and other waits may end too. */
void futex_raise_alarm(const uint32_t *word);

#endif

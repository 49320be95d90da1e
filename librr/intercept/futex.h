#ifndef LIBRR_INTERCEPT_FUTEX_H
#define LIBRR_INTERCEPT_FUTEX_H

/* The futex system call, as the program makes it. Returns what the kernel would: -errno on failure.
 */
long futex_call(const long arguments[6]);

#endif

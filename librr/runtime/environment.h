/* The two variables that bring the runtime into a process. The program and its children do not see
 * them; a wrapper of exec puts them back. */
#ifndef LIBRR_RUNTIME_ENVIRONMENT_H
#define LIBRR_RUNTIME_ENVIRONMENT_H

#include <stdbool.h>
#include <stddef.h>

/* False while the loader runs before libc is initialised. */
bool environment_is_ready(void);

/* Negative if no launcher started this process. */
long environment_channel_id(void);

void environment_hide_runtime(void);

/* A copy of `environment` that brings the runtime along. It is valid until the next call. */
char **environment_with_runtime(char *const *environment);

#endif

#ifndef LIBRR_INTERCEPT_ONCE_H
#define LIBRR_INTERCEPT_ONCE_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the initialiser of this pthread_once_t has returned. */
bool once_is_done(const uint32_t *word);

#endif

#ifndef LIBRR_INTERCEPT_ONCE_H
#define LIBRR_INTERCEPT_ONCE_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the initialiser of this pthread_once_t has returned. */
bool once_is_done(const uint32_t *word);

/* For a promise that is kept only when its thread ends: until then its once counts as not done. */
void once_put_off(uint32_t *word, bool put_off);

#endif

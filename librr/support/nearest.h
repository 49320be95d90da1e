/* Finds the name that a user probably meant:
 *
 *     struct nearest nearest = {.wanted = typed};
 *     for (...) nearest_offer(&nearest, name);
 *     if (nearest.best) ...
 */
#ifndef LIBRR_SUPPORT_NEAREST_H
#define LIBRR_SUPPORT_NEAREST_H

#include <stddef.h>

struct nearest {
  const char *wanted;
  const char *best; /* NULL until a plausible name is offered */
  size_t distance;
};

/* Keeps `name`, without copying it, if it is plausible and closer than the best so far. */
void nearest_offer(struct nearest *nearest, const char *name);

#endif

/* Gathering the lessons of runs into the table that later runs read. */
#ifndef LIBRR_SEARCH_KNOWLEDGE_H
#define LIBRR_SEARCH_KNOWLEDGE_H

#include <stddef.h>

#include "channel/serial.h"

/* Free it with free. */
struct knowledge *knowledge_new(void);

/* Once the table is full, new keys are dropped. */
void knowledge_learn(struct knowledge *knowledge, const struct lesson *lessons, size_t count);

void knowledge_copy(struct knowledge *to, const struct knowledge *from);

#endif

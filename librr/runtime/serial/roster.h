/* Room for a list of runners. Each page that a run touches costs more than a hundred steps, so a
 * list starts among the other variables and moves out only when it must. */
#ifndef LIBRR_RUNTIME_SERIAL_ROSTER_H
#define LIBRR_RUNTIME_SERIAL_ROSTER_H

#include <string.h>

#include "runtime/thread.h"

enum { SHORT_ROSTER = 16 };

struct roster {
  struct runner *few[SHORT_ROSTER], **many;
};

/* The list, with room for `count`. */
static inline struct runner **roster_with_room(struct roster *roster, uint32_t count) {
  if (!roster->many && count > SHORT_ROSTER)
    roster->many =
        memcpy(runtime_map(CHANNEL_MAX_SLOTS * sizeof(void *)), roster->few, sizeof roster->few);
  return roster->many ? roster->many : roster->few;
}

#endif

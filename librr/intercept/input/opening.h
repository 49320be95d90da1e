/* Opening a file by name. The trace says whether it failed and what kind of file it was. A replay
 * repeats a failure without trying, and does without a device or a named pipe that is gone. */
#ifndef LIBRR_INTERCEPT_INPUT_OPENING_H
#define LIBRR_INTERCEPT_INPUT_OPENING_H

#include <stdbool.h>

struct opening {
  int directory;
  const char *path;
  int flags;         /* as for open */
  bool keeps_number; /* the descriptor replaces an older one */

  /* Opens `path`, which may be another, in the caller's way. Gives a descriptor or -errno. */
  int (*call)(const struct opening *opening, const char *path);
  void *context;
};

/* Returns a descriptor, which may be another than `call` gave, or -errno. */
int opening_perform(const struct opening *opening);

#endif

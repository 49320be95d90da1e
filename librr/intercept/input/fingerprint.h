/* A replay opens regular files again, so the trace holds just enough to tell that one has changed:
 * a digest of a small file, and of samples of a large one together with its time of change. */
#ifndef LIBRR_INTERCEPT_INPUT_FINGERPRINT_H
#define LIBRR_INTERCEPT_INPUT_FINGERPRINT_H

#include <stdbool.h>
#include <sys/stat.h>

#include "channel/io.h"

/* Part of the trace format. */
struct fingerprint {
  uint64_t size, stamp, digest;
};

struct fingerprint fingerprint_take(int descriptor, const struct stat *status);

/* Tells the launcher of any difference. If that matters only once the file is read, returns what to
 * pass to fingerprint_note_read; else NULL. */
struct changed_file *fingerprint_check(const struct fingerprint *recorded, int descriptor,
                                       const char *path, bool will_be_read);
void fingerprint_note_read(struct changed_file *file);

/* The recording could open it, and the replay cannot. */
void fingerprint_note_missing(const char *path, int error);

/* The same for a look at it, such as stat. */
void fingerprint_note_unseen(const char *path, int error);

#endif

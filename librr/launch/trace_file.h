/* The file that a recording goes to. Two things must hold whatever goes wrong: a trace that was
 * there before survives, and if the launcher is killed, what it had written is under the name that
 * the user gave. So the file starts with no name. Once the program is known to be recording, an
 * earlier trace steps aside to NAME.1.zst, and comes back if the recording fails. */
#ifndef LIBRR_LAUNCH_TRACE_FILE_H
#define LIBRR_LAUNCH_TRACE_FILE_H

#include "support/error.h"

struct trace_file {
  const char *name; /* as the user gave it */
  int descriptor;
  char *path;      /* with symbolic links followed; NULL for a device or pipe */
  char *temporary; /* only where the file system has no nameless files */
  char *earlier;   /* where the trace that had the name is now */
  bool published;
};

bool trace_file_create(struct trace_file *file, const char *name, struct error *error);

/* Abandons a regular file, and starts it anew. */
bool trace_file_renew(struct trace_file *file, struct error *error);

/* Gives the file its name. Does nothing the second time. */
bool trace_file_publish(struct trace_file *file, struct error *error);

/* One of these ends it. Committing publishes; the earlier trace is deleted, unless `kept` is given,
 * which then gets its new name or NULL for the caller to free. */
bool trace_file_commit(struct trace_file *file, char **kept, struct error *error);
void trace_file_abandon(struct trace_file *file);

#endif

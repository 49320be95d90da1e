/* Process and thread ids. A replay shows the program the recorded ones, so an id on its way to the
 * kernel is translated to the live one, and one that comes from the kernel the other way. An id
 * that the program has not been given by a wrapper is left as it is. All this takes no lock. */
#ifndef LIBRR_INTERCEPT_INPUT_IDS_H
#define LIBRR_INTERCEPT_INPUT_IDS_H

#include <stdbool.h>
#include <sys/types.h>

/* Both keep the sign, which kill and waitpid use for a process group. */
pid_t ids_to_live(pid_t id);
pid_t ids_to_recorded(pid_t id);

/* For the parent after a fork: the id under which the program knows its new child. An input. */
pid_t ids_of_child(pid_t child);

/* Whether a path may be looked at: the kernel answers a bad pointer with EFAULT, not a crash. */
bool path_is_readable(const char *path);

enum { IDS_PATH_BYTES = 256 };

/* Returns `path`, or for one such as /proc/PID/task/TID/stat its translation in `buffer`. */
const char *ids_in_path(const char *path, char buffer[IDS_PATH_BYTES]);

#endif

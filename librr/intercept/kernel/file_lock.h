/* The locks that belong to an open file, and so keep threads apart. Those of lockf and F_SETLK
 * belong to the whole process. */
#ifndef LIBRR_INTERCEPT_KERNEL_FILE_LOCK_H
#define LIBRR_INTERCEPT_KERNEL_FILE_LOCK_H

#include <fcntl.h>

/* As fcntl with F_OFD_SETLK or F_OFD_SETLKW. */
int file_lock_range(int descriptor, int command, struct flock *range);

#endif

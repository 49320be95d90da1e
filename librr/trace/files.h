/* Whole reads and writes, and scratch space. On failure, errno has the cause. */
#ifndef LIBRR_TRACE_FILES_H
#define LIBRR_TRACE_FILES_H

#include <stddef.h>
#include <stdint.h>

#include "support/error.h"

bool file_write(int descriptor, const void *bytes, size_t size);
bool file_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset);
bool file_read_at(int descriptor, void *bytes, size_t size, uint64_t offset);

/* Opens a file in $TMPDIR that has no name, so nothing is left behind. Returns -1 on failure. */
int scratch_open(struct error *error);

/* Reports errno as a failure of a scratch file. */
bool scratch_fail(struct error *error);

#endif

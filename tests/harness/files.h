/* Where things are, and each test's own folder. All paths returned are absolute. */
#ifndef LIBRR_TESTS_HARNESS_FILES_H
#define LIBRR_TESTS_HARNESS_FILES_H

#include <stdbool.h>
#include <stddef.h>

const char *tool_path(const char *name);    /* "rrtrace" */
const char *program_path(const char *name); /* "a/b" for tests/programs/a/b.c */
const char *source_path(const char *path);  /* "traces/peterson.txt" */
const char *build_path(const char *path);   /* "lib/librr.so.1" */

/* A folder that starts empty and is removed when the test ends, unless LIBRR_KEEP_SCRATCH is set.
 * Commands run in it, and the functions below take relative paths from it. */
const char *scratch_directory(void);
const char *scratch_path(const char *path);

/* Each returns the file's path. */
const char *write_file(const char *path, const char *text);
const char *write_bytes(const char *path, const void *bytes, size_t size);

/* The contents with a NUL added. `size` may be NULL. */
char *read_file(const char *path, size_t *size);
char *read_descriptor(int descriptor, size_t *size); /* from its start */

bool file_exists(const char *path);

#endif

/* Running the commands that were installed with this library. */
#ifndef LIBRR_TESTING_TOOL_H
#define LIBRR_TESTING_TOOL_H

#include <stdbool.h>

#include "support/memory.h"

/* A command line, which owns its words. */
struct words {
  VECTOR(char *) all; /* followed by NULL */
};

struct words words_of_tool(const char *name);
void words_add(struct words *words, const char *format, ...) __attribute__((format(printf, 2, 3)));
void words_free(struct words *words);

struct tool_result {
  int status; /* as a shell would give it */
  char *out, *err;
  size_t out_size;
};

/* Frees the words. */
struct tool_result tool_run(struct words *words);
void tool_result_free(struct tool_result *result);

/* NULL, with errno set, if it cannot be read. The caller frees it. */
char *file_read(const char *path, size_t *size);
bool file_write(const char *path, const char *bytes, size_t size);

#endif

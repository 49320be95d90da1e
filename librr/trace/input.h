/* A file that is read once from its start, as a pipe must be, but whose first bytes can be looked
 * at beforehand to see what it is. */
#ifndef LIBRR_TRACE_INPUT_H
#define LIBRR_TRACE_INPUT_H

#include <stddef.h>
#include <stdint.h>

#include "support/error.h"

enum { INPUT_HEAD_BYTES = 256 };

struct input {
  const char *name; /* the caller's */
  int descriptor;
  bool seekable;
  uint64_t offset; /* of the next byte that input_read gives */
  size_t head_size;
  uint8_t head[INPUT_HEAD_BYTES];
};

/* Refuses a file that is missing, unreadable, empty or a directory. */
bool input_open(struct input *input, const char *path, struct error *error);
void input_close(struct input *input);

/* Reads `*size` bytes, or fewer at the end of the file, and says in `*size` how many. */
bool input_read(struct input *input, uint8_t *bytes, size_t *size, struct error *error);

#endif

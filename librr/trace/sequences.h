/* ReadWrite-sequences as text. docs/sequences.md describes the notation. */
#ifndef LIBRR_TRACE_SEQUENCES_H
#define LIBRR_TRACE_SEQUENCES_H

#include <stddef.h>

#include "support/error.h"
#include "trace/input.h"
#include "trace/trace.h"

struct sequence_entry {
  enum access access;
  uint32_t thread;
  uint64_t version;
  uint64_t reads; /* of a write */
  uint64_t count; /* 1, or the n of Read(...)*n */
  uint32_t line, column;
};

struct sequence {
  char *name;
  uint32_t line;
  bool open_ended; /* it ends with "...": once these events are over, the object runs freely */
  VECTOR(struct sequence_entry) entries; /* by version; a version's reads before its write */
};

struct sequences {
  char *name; /* of the file, for messages */
  VECTOR(struct sequence) objects;
};

/* These refuse text that is malformed, or impossible on its face (a version skipped or written
 * twice, a count of reads that the reads contradict), with "file:line:column: cause". */
struct sequences *sequences_load(const char *path, struct error *error);
struct sequences *sequences_read(struct input *input, struct error *error);
struct sequences *sequences_parse(const char *name, const uint8_t *text, size_t size,
                                  struct error *error);
void sequences_free(struct sequences *sequences);

#endif

/* The outer layer of a trace: after the signature, zstd frames that each follow a label.
 *
 * zstd's own checksum covers only what a frame decodes to, and cannot tell a frame that is cut from
 * one whose length was altered. The label, which zstd skips, closes both holes: it states the
 * frame's size twice, and a digest of its bytes that continues the digest of the frame before. */
#ifndef LIBRR_TRACE_CONTAINER_H
#define LIBRR_TRACE_CONTAINER_H

#include <zstd.h>

#include "trace/fields.h"
#include "trace/input.h"

enum {
  LABEL_BYTES = 28,
  FRAME_LIMIT = 1 << 20,        /* of a frame's content */
  FIRST_FRAME_LIMIT = 16 << 20, /* it holds the command, which Linux limits to 6 MiB */
};

/* How far a file has got: the number of its next frame and the digest of those before. */
struct frame_chain {
  uint32_t number;
  uint64_t digest;
};

struct frame_sink {
  int descriptor;
  int failure; /* the errno of the first write that failed; none is tried after it */
  struct frame_chain chain;
  ZSTD_CCtx *context;
  struct buffer packed;
};

/* Writes the signature. The descriptor stays the caller's. */
void frame_sink_open(struct frame_sink *sink, int descriptor);
void frame_sink_write(struct frame_sink *sink, const uint8_t *content, size_t size);
void frame_sink_close(struct frame_sink *sink);

/* Where a frame is, for reading it again. */
struct frame_place {
  uint64_t offset;
  uint32_t packed_size, size;
};

struct frame_source {
  int descriptor; /* the file, or a scratch copy of it if it is a pipe */
  struct frame_chain chain;
  ZSTD_DCtx *context;
  struct buffer packed;
};

enum frame_result { FRAME_WHOLE, FRAME_ABSENT, FRAME_FAILED };

/* Checks the signature. Close the source even if this fails; it outlives the input. */
bool frame_source_open(struct frame_source *source, struct input *input, struct error *error);
void frame_source_close(struct frame_source *source);

/* Checks the next frame and puts what it holds in `content`. A frame that is cut is absent. */
enum frame_result frame_source_next(struct frame_source *source, struct input *input,
                                    struct frame_place *place, struct buffer *content,
                                    struct error *error);

/* Fills `content` with the `place->size` bytes of a frame seen before. */
bool frame_source_reread(struct frame_source *source, const struct frame_place *place,
                         uint8_t *content);

bool fail_damaged(struct error *error, const char *name, uint64_t offset, const char *cause);

#endif

/* The reader's map from each thread's stream to the frames that hold its pieces. */
#ifndef LIBRR_TRACE_STREAMS_H
#define LIBRR_TRACE_STREAMS_H

#include "support/memory.h"
#include "trace/container.h"

struct stream;
struct stream_frame;

/* All zero is empty. */
struct streams {
  VECTOR(struct stream) threads;
  VECTOR(struct stream_frame) frames;
  VECTOR(uint32_t) unpacked; /* the frames whose content is in memory */
  size_t unpacked_bytes;
  uint64_t evictions;
};

/* How much memory noting one more piece of this thread takes, roughly. */
size_t streams_cost(const struct streams *streams, uint32_t thread);

/* Notes that the thread's next `size` bytes are at `start` in a frame's content. Pieces must come
 * in the order of the file. */
void streams_add(struct streams *streams, uint32_t thread, const struct frame_place *place,
                 size_t start, size_t size);

uint64_t streams_size(const struct streams *streams, uint32_t thread);

/* The range must lie within the stream. Fails only if the file has changed or cannot be read. */
bool streams_read(struct streams *streams, struct frame_source *source, uint32_t thread,
                  uint64_t offset, uint8_t *bytes, size_t size);

void streams_free(struct streams *streams);

#endif

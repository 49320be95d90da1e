#include "trace/streams.h"

#include <stdlib.h>
#include <string.h>

#include "support/hash.h"

enum {
  UNPACKED_LIMIT = 32 << 20, /* a few times what the writer gathers */
  PIECE_COST = 8,
};

/* A thread's pieces are listed as three numbers each: frames since its piece before, start, size.
 * The list can only be walked forwards, so the stream remembers where it was last read. */
struct stream {
  struct buffer pieces;
  uint64_t size;
  uint32_t last_frame; /* of the last piece listed */
  uint32_t frame;      /* of the piece before the bookmark */
  size_t bookmark;     /* in `pieces` */
  uint64_t offset;     /* in the stream, of the piece at the bookmark */
};

struct stream_frame {
  struct frame_place place;
  uint8_t *content;      /* or NULL */
  uint32_t stream_bytes; /* in all its pieces */
  uint32_t unread;       /* at zero, the content is unlikely to be needed again */
  uint32_t slot;         /* in `unpacked` */
};

size_t streams_cost(const struct streams *streams, uint32_t thread) {
  const size_t known = streams->threads.count;
  return PIECE_COST + (thread < known ? 0 : (thread + 1 - known) * sizeof(struct stream));
}

void streams_add(struct streams *streams, uint32_t thread, const struct frame_place *place,
                 size_t start, size_t size) {
  while (streams->threads.count <= thread) (void)VECTOR_ADD(&streams->threads);
  if (!size) return;
  const size_t frames = streams->frames.count;
  if (!frames || streams->frames.items[frames - 1].place.offset != place->offset)
    VECTOR_ADD(&streams->frames)->place = *place;
  const uint32_t frame = (uint32_t)streams->frames.count - 1;
  streams->frames.items[frame].stream_bytes += (uint32_t)size;

  struct stream *stream = &streams->threads.items[thread];
  put_number(&stream->pieces, frame - stream->last_frame);
  put_number(&stream->pieces, start);
  put_number(&stream->pieces, size);
  stream->last_frame = frame;
  stream->size += size;
}

uint64_t streams_size(const struct streams *streams, uint32_t thread) {
  return thread < streams->threads.count ? streams->threads.items[thread].size : 0;
}

static void evict(struct streams *streams, struct stream_frame *frame) {
  const uint32_t moved = streams->unpacked.items[--streams->unpacked.count];
  streams->unpacked.items[frame->slot] = moved;
  streams->frames.items[moved].slot = frame->slot;
  streams->unpacked_bytes -= frame->place.size;
  free(frame->content);
  frame->content = NULL;
}

/* Threads go round their frames in cycles, where evicting the oldest would miss every time. */
static void evict_any(struct streams *streams) {
  const uint64_t scattered = hash_place(++streams->evictions, 32);
  const uint32_t victim = streams->unpacked.items[scattered % streams->unpacked.count];
  evict(streams, &streams->frames.items[victim]);
}

static struct stream_frame *unpack(struct streams *streams, struct frame_source *source,
                                   uint32_t number) {
  struct stream_frame *frame = &streams->frames.items[number];
  if (frame->content) return frame;
  while (streams->unpacked_bytes > UNPACKED_LIMIT) evict_any(streams);
  frame->content = allocate(frame->place.size, 1);
  if (!frame->unread) frame->unread = frame->stream_bytes;
  frame->slot = (uint32_t)streams->unpacked.count;
  *VECTOR_ADD(&streams->unpacked) = number;
  streams->unpacked_bytes += frame->place.size;
  if (frame_source_reread(source, &frame->place, frame->content)) return frame;
  evict(streams, frame);
  return NULL;
}

struct piece {
  uint32_t frame;
  size_t start, size;
};

/* Moves the bookmark to the piece that holds `offset`, and returns that piece from there on. */
static struct piece seek(struct stream *stream, uint64_t offset) {
  if (offset < stream->offset) stream->offset = stream->bookmark = stream->frame = 0;
  struct fields list = {.at = stream->pieces.bytes + stream->bookmark,
                        .end = stream->pieces.bytes + stream->pieces.size};
  for (;;) {
    const uint32_t frame = stream->frame + (uint32_t)take_number(&list);
    const size_t start = take_number(&list);
    const size_t size = take_number(&list);
    const uint64_t before = offset - stream->offset;
    if (before < size) return (struct piece){frame, start + before, size - before};
    stream->frame = frame;
    stream->bookmark = (size_t)(list.at - stream->pieces.bytes);
    stream->offset += size;
  }
}

bool streams_read(struct streams *streams, struct frame_source *source, uint32_t thread,
                  uint64_t offset, uint8_t *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const struct piece piece = seek(&streams->threads.items[thread], offset + done);
    struct stream_frame *frame = unpack(streams, source, piece.frame);
    if (!frame) return false;
    const size_t part = size - done < piece.size ? size - done : piece.size;
    memcpy(bytes + done, frame->content + piece.start, part);
    done += part;
    frame->unread -= part < frame->unread ? (uint32_t)part : frame->unread;
    if (!frame->unread) evict(streams, frame);
  }
  return true;
}

void streams_free(struct streams *streams) {
  for (size_t i = 0; i < streams->threads.count; i++)
    buffer_free(&streams->threads.items[i].pieces);
  for (size_t i = 0; i < streams->frames.count; i++) free(streams->frames.items[i].content);
  free(streams->threads.items);
  free(streams->frames.items);
  free(streams->unpacked.items);
}

/* A thread's bytes are gathered before they become a piece, because long pieces compress better,
 * keep the reader's index small, and let it read one thread without unpacking the others. */
#include "trace/writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "trace/container.h"
#include "trace/records.h"

enum {
  PIECE_BYTES = 128 << 10,  /* a thread that has gathered this much writes it */
  FRAME_BYTES = 32 << 10,   /* shorter records share a frame until it has this much */
  GATHERED_BYTES = 8 << 20, /* when the piles take this much memory, all are written */
  PILES = 4096,
};

/* What one thread has gathered. Thread n uses pile n % PILES, and evicts the thread before it. */
struct pile {
  bool used;
  uint32_t thread;
  struct buffer bytes;
};

struct trace_writer {
  char *name;
  struct frame_sink sink;
  struct buffer frame, body;
  size_t gathered;
  struct pile piles[PILES];
};

static void end_frame(struct trace_writer *writer) {
  if (writer->frame.size) frame_sink_write(&writer->sink, writer->frame.bytes, writer->frame.size);
  writer->frame.size = 0;
}

/* Makes a record of the fields that were put into `writer->body`. */
static void end_record(struct trace_writer *writer, enum record_kind kind) {
  put_number(&writer->frame, kind);
  put_bytes(&writer->frame, writer->body.bytes, writer->body.size);
  writer->body.size = 0;
  if (writer->frame.size >= FRAME_BYTES) end_frame(writer);
}

static void write_pile(struct trace_writer *writer, struct pile *pile) {
  put_number(&writer->body, pile->thread);
  put_bytes(&writer->body, pile->bytes.bytes, pile->bytes.size);
  end_record(writer, RECORD_STREAM);
  pile->bytes.size = 0;
}

static void release_pile(struct trace_writer *writer, struct pile *pile) {
  if (!pile->used) return;
  write_pile(writer, pile);
  writer->gathered -= pile->bytes.capacity;
  buffer_free(&pile->bytes);
  pile->used = false;
}

static void release_piles(struct trace_writer *writer) {
  for (size_t i = 0; i < PILES; i++) release_pile(writer, &writer->piles[i]);
}

struct trace_writer *trace_writer_open(int descriptor, const char *name,
                                       const struct command *command) {
  struct trace_writer *writer = allocate(1, sizeof *writer);
  writer->name = copy_text(name);
  frame_sink_open(&writer->sink, descriptor);
  put_command(&writer->body, command);
  if (writer->body.size > FIRST_FRAME_LIMIT - FRAME_BYTES) writer->sink.failure = E2BIG;
  end_record(writer, RECORD_COMMAND);
  end_frame(writer);
  return writer;
}

void trace_write_stream(struct trace_writer *writer, uint32_t thread, const uint8_t *bytes,
                        size_t size) {
  if (thread >= TRACE_THREAD_LIMIT && !writer->sink.failure) writer->sink.failure = EOVERFLOW;
  struct pile *pile = &writer->piles[thread % PILES];
  if (pile->thread != thread) release_pile(writer, pile);
  pile->used = true;
  pile->thread = thread;
  const size_t capacity = pile->bytes.capacity;
  for (size_t done = 0; done < size;) {
    if (pile->bytes.size == PIECE_BYTES) write_pile(writer, pile);
    const size_t room = PIECE_BYTES - pile->bytes.size;
    const size_t part = size - done < room ? size - done : room;
    buffer_append(&pile->bytes, bytes + done, part);
    done += part;
  }
  writer->gathered += pile->bytes.capacity - capacity;
  if (writer->gathered >= GATHERED_BYTES) release_piles(writer);
}

void trace_write_module(struct trace_writer *writer, const struct module *module) {
  put_module(&writer->body, module);
  end_record(writer, RECORD_MODULE);
}

void trace_write_name(struct trace_writer *writer, uint32_t object, const char *name) {
  put_number(&writer->body, object);
  put_label(&writer->body, name);
  end_record(writer, RECORD_NAME);
}

void trace_write_report(struct trace_writer *writer, const struct thread_report *report) {
  put_report(&writer->body, report);
  end_record(writer, RECORD_REPORT);
}

bool trace_writer_failed(const struct trace_writer *writer) {
  return writer->sink.failure != 0;
}

bool trace_writer_flush(struct trace_writer *writer, struct error *error) {
  release_piles(writer);
  end_frame(writer);
  const int failure = writer->sink.failure;
  if (!failure) return true;
  if (failure == EOVERFLOW)
    return fail(error, "cannot write %s: a trace holds at most %d threads", writer->name,
                TRACE_THREAD_LIMIT);
  return fail(error, "cannot write %s: %s%s", writer->name, strerror(failure),
              failure == ENOSPC ? " (the disk is full)" : "");
}

bool trace_writer_finish(struct trace_writer *writer, const struct ending *ending,
                         struct error *error) {
  release_piles(writer);
  /* The marker has a frame to itself, so a file that loses its last bytes loses no event. */
  end_frame(writer);
  if (ending->kind != ENDING_CUT) {
    put_ending(&writer->body, ending);
    end_record(writer, RECORD_END);
  }
  const bool written = trace_writer_flush(writer, error);
  frame_sink_close(&writer->sink);
  buffer_free(&writer->frame);
  buffer_free(&writer->body);
  free(writer->name);
  free(writer);
  return written;
}

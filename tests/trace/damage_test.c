/* Files that are not the trace that was written. */
#include <fcntl.h>
#include <unistd.h>

#include "harness/harness.h"
#include "sketch/sketch.h"
#include "trace/container.h"
#include "trace/cursor.h"
#include "trace/records.h"
#include "trace/signature.h"

enum { FRAMES = 4, EVENTS_A_FRAME = 5 };

static uint8_t *whole_trace(size_t *size) {
  struct error error;
  struct sketch sketch = sketch_open(scratch_path("whole.zst"), 0);
  trace_write_name(sketch.writer, 1, "x");
  for (int i = 1; i <= FRAMES * EVENTS_A_FRAME; i++) {
    sketch_event(&sketch, 0, (struct event){EVENT_WRITE, .object = 1});
    if (i % EVENTS_A_FRAME == 0) trace_writer_flush(sketch.writer, &error);
  }
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED, .code = 3});
  return (uint8_t *)read_file("whole.zst", size);
}

static const char *refusal(const char *path) {
  static struct error error;
  cr_assert_null(trace_open(path, &error), "%s opens", path);
  cr_assert(strstr(error.message, path), "the file is not named: %s", error.message);
  return error.message;
}

static void assert_refused(const char *path, const char *cause) {
  const char *message = refusal(path);
  cr_assert(strstr(message, cause), "expected \"%s\" in: %s", cause, message);
}

static uint64_t count_writes(struct trace *trace) {
  struct error error;
  struct cursor *cursor = cursor_open(trace, 0);
  uint64_t count = 0;
  while (cursor_next(cursor, &error) == NEXT_FOUND) cr_assert_eq(cursor->event.version, count++);
  cursor_close(cursor);
  return count;
}

Test(damage, a_cut_at_any_byte_is_noticed_and_keeps_the_whole_frames) {
  size_t size = 0;
  const uint8_t *bytes = whole_trace(&size);
  const char *path = scratch_path("cut.zst");
  const int file = creat(path, 0600);
  uint64_t kept = 0;
  for (size_t cut = 1; cut < size && write(file, bytes + cut - 1, 1) == 1; cut++) {
    struct error error;
    struct trace *trace = trace_open(path, &error);
    if (!trace) {
      cr_assert(!kept && strstr(error.message, "cut short"), "at %zu: %s", cut, error.message);
      continue;
    }
    cr_assert_eq(trace->ending.kind, ENDING_CUT, "a cut at %zu passes for whole", cut);
    const uint64_t events = count_writes(trace);
    cr_assert(events == kept || events == kept + EVENTS_A_FRAME);
    kept = events;
    trace_close(trace);
  }
  cr_assert_eq(kept, FRAMES * EVENTS_A_FRAME);
}

Test(damage, every_flipped_bit_is_refused) {
  size_t size = 0;
  const uint8_t *bytes = whole_trace(&size);
  const char *path = scratch_path("whole.zst");
  const int file = open(path, O_WRONLY | O_CLOEXEC);
  for (size_t bit = 0; bit < 8 * size; bit++) {
    const off_t at = (off_t)bit / 8;
    struct error error;
    const bool flipped = pwrite(file, &(uint8_t){(uint8_t)(bytes[at] ^ 1 << bit % 8)}, 1, at) == 1;
    if (!flipped || trace_open(path, &error) || !strstr(error.message, "is damaged") ||
        pwrite(file, bytes + at, 1, at) != 1)
      cr_assert_fail("bit %zu is not reported as damage", bit);
  }
}

static size_t frame_start(const uint8_t *bytes, unsigned number) {
  size_t at = SIGNATURE_BYTES;
  for (; number; number--) at += LABEL_BYTES + (size_t)(bytes[at + 12] | bytes[at + 13] << 8);
  return at;
}

static const char *rejoin(const uint8_t *bytes, size_t size, size_t end, size_t resume) {
  struct buffer spliced = {0};
  buffer_append(&spliced, bytes, end);
  buffer_append(&spliced, bytes + resume, size - resume);
  return write_bytes("spliced.zst", spliced.bytes, spliced.size);
}

Test(damage, frames_cannot_be_dropped_doubled_or_added) {
  size_t size = 0;
  const uint8_t *bytes = whole_trace(&size);
  const size_t second = frame_start(bytes, 2), third = frame_start(bytes, 3);
  assert_refused(rejoin(bytes, size, second, third), "missing, doubled or out of order");
  assert_refused(rejoin(bytes, size, third, second), "missing, doubled or out of order");
  assert_refused(rejoin(bytes, size, size, 0), "data follows the end marker");
}

static const char *compressed(const char *text) {
  uint8_t bytes[256];
  return write_bytes("other.zst", bytes, ZSTD_compress(bytes, sizeof bytes, text, strlen(text), 1));
}

Test(damage, other_files_are_called_what_they_are) {
  assert_refused(scratch_path("missing.zst"), "No such file");
  assert_refused(scratch_directory(), "is a directory");
  assert_refused(write_file("empty.zst", ""), "is empty");
  assert_refused("/dev/zero", "not a librr trace");
  assert_refused("/proc/self/exe", "not a librr trace");
  assert_refused(source_path("traces/peterson.txt"), "it is text");
  assert_refused(compressed("some other data that was compressed with zstd"), "of another kind");
  assert_refused(compressed("librr trace format 2\n"), "use a newer librr");
  size_t size = 0;
  whole_trace(&size);
  assert_status(RUN("zstd", "-d", "whole.zst"), 0);
  assert_refused(scratch_path("whole"), "was decompressed");
}

/* A trace with valid checksums and any content: a command, and then `frames` times this frame. */
static const char *forge(uint64_t flags, const struct buffer *frame, int frames) {
  const char *path = scratch_path("forged.zst");
  struct frame_sink sink;
  frame_sink_open(&sink, open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
  struct buffer first = {0}, body = {0};
  put_command(&body, &(struct command){.flags = flags});
  put_number(&first, RECORD_COMMAND);
  put_bytes(&first, body.bytes, body.size);
  frame_sink_write(&sink, first.bytes, first.size);
  while (frames--) frame_sink_write(&sink, frame->bytes, frame->size);
  close(sink.descriptor);
  return path;
}

#define FORGED(...) \
  forge(0, &(struct buffer){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), 0}, 1)

Test(damage, a_newer_trace_is_refused_only_for_what_matters) {
  struct error error;
  assert_refused(FORGED(100, 0), "newer librr: record kind 100");
  assert_refused(FORGED(RECORD_END, 6, 99, 0, 0, 0, 0, 0), "newer librr: ending 99");
  assert_refused(forge(UINT64_C(1) << 63, NULL, 0), "newer librr: flag 63");
  cr_assert(trace_open(forge(UINT64_C(1) << 31, NULL, 0), &error));
  const struct trace *trace =
      trace_open(FORGED(101, 2, 7, 7, RECORD_END, 8, ENDING_EXITED, 5, 0, 0, 0, 0, 7, 7), &error);
  cr_assert(trace && trace->ending.code == 5, "an odd record and a new field must be skipped");

  struct cursor *cursor =
      cursor_open(trace_open(FORGED(RECORD_STREAM, 5, 0, 3, 0xff, 250, 0), &error), 0);
  cr_assert_eq(cursor_next(cursor, &error), NEXT_FAILED);
  cr_assert(strstr(error.message, "newer librr: event kind 250"), "%s", error.message);
}

Test(damage, malformed_records_are_refused) {
  assert_refused(FORGED(RECORD_NAME, 9, 1), "whole records");
  assert_refused(FORGED(RECORD_NAME, 3, 1, 5, 'x'), "malformed");
  assert_refused(FORGED(RECORD_NAME, 3, 1, 1, 0), "malformed");
  assert_refused(FORGED(RECORD_END, 6, ENDING_CUT, 0, 0, 0, 0, 0), "malformed");
  assert_refused(FORGED(RECORD_COMMAND, 0), "second command");
}

static void assert_refused_under_a_cap(const char *path, const char *cause) {
  const struct result result = RUN("prlimit", "--as=134217728", tool_path("rrshow"), path);
  assert_status(result, 2);
  assert_stderr_has(result, cause);
}

Test(damage, huge_claims_are_refused_in_little_memory) {
  assert_refused_under_a_cap(FORGED(RECORD_STREAM, 5, 0xff, 0xff, 0xff, 0x1f, 0),
                             "far more threads");
  assert_refused_under_a_cap(
      FORGED(RECORD_STREAM, 10, 0, 8, 0xc2, 2, 0xff, 0xff, 0xff, 0xff, 15, 0), "more objects");
  assert_refused_under_a_cap(FORGED(RECORD_STREAM, 16, 0, 14, 0xc1, 1, 1, 0, CODEC_REPEAT, 0xff,
                                    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f),
                             "more events");
}

Test(damage, what_expands_without_end_is_refused_in_little_memory) {
  struct buffer frame = {0};
  while (frame.size < FRAME_LIMIT - 8)
    buffer_append(&frame, (uint8_t[]){RECORD_REPORT, 6, 0, 0, 0, 0, 0, 0}, 8);
  assert_refused_under_a_cap(forge(0, &frame, 20), "far more threads, names or reports");
  frame.size = 0;
  while (frame.size < FRAME_LIMIT - 8)
    buffer_append(&frame, (uint8_t[]){RECORD_NAME, 3, 1, 1, 'x'}, 5);
  assert_refused_under_a_cap(forge(0, &frame, 20), "far more threads, names or reports");
  buffer_room(&frame, (size_t)32 * FRAME_LIMIT);
  frame.size = (size_t)32 * FRAME_LIMIT;
  assert_refused_under_a_cap(forge(0, &frame, 1), "expands to more than the format allows");
}

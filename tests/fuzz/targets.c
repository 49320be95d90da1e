#include "fuzz/targets.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "analysis/diff.h"
#include "analysis/show.h"
#include "trace/container.h"
#include "trace/cursor.h"
#include "trace/files.h"
#include "trace/notation.h"
#include "trace/records.h"

static struct error error;

static void require(bool holds, const char *promise) {
  if (holds) return;
  fprintf(stderr, "broken: %s (%s)\n", promise, error.message);
  abort();
}

struct memory_file {
  FILE *stream;
  char path[32];
};

static struct memory_file memory_file(void) {
  struct memory_file file = {.stream = fdopen(memfd_create("fuzz", MFD_CLOEXEC), "w")};
  require(file.stream, "a file can be made");
  snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", fileno(file.stream));
  return file;
}

/* Returns whether the two were compared and differ. */
static bool differ(const char *a, const char *b, FILE *out) {
  struct execution sides[SIDES] = {0};
  struct difference difference = {0};
  const bool compared = execution_open(&sides[0], a, &error) &&
                        execution_open(&sides[1], b, &error) &&
                        diff_compare(sides, NULL, NULL, &difference, &error);
  if (compared && diff_print(out, sides, &difference, &error))
    diff_print_json(out, sides, &difference, &error);
  difference_free(&difference);
  execution_close(&sides[0]);
  execution_close(&sides[1]);
  return compared && difference.parting;
}

/* No run does that, and such an object's sequence has holes. */
static bool uses_an_object_in_two_roles(struct trace *trace) {
  struct map roles = {0};
  bool found = false;
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    while (cursor_next(cursor, &error) == NEXT_FOUND) {
      if (!cursor->event.object) continue;
      uint64_t *seen = map_at(&roles, cursor->event.object);
      *seen |= UINT64_C(1) << event_info(cursor->event.kind)->role;
      found |= (*seen & (*seen - 1)) != 0;
    }
    cursor_close(cursor);
  }
  map_free(&roles);
  return found;
}

static void check_sequences(const struct view *view, const char *path, FILE *out) {
  const struct memory_file text = memory_file();
  if (show_sequences(text.stream, view, &error) && fflush(text.stream) == 0) {
    struct sequences *sequences = sequences_load(text.path, &error);
    require(sequences || strstr(error.message, "too many reads"), "printed sequences read back");
    sequences_free(sequences);
    require(!differ(path, text.path, out) || uses_an_object_in_two_roles(view->trace),
            "a trace equals its sequences");
  }
  fclose(text.stream);
}

/* Tables by thread and by object may take some megabytes, which would slow the fuzzer to a crawl.
 */
static bool has_large_numbers(const char *path) {
  enum { LARGE = 2000 };
  struct trace *trace = trace_open(path, &error);
  bool large = trace && trace->threads > LARGE;
  for (uint32_t thread = 0; trace && !large && thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    while (cursor_next(cursor, &error) == NEXT_FOUND) large |= cursor->event.object > LARGE;
    cursor_close(cursor);
  }
  trace_close(trace);
  return large;
}

static void read_every_way(const char *path) {
  FILE *out = fopen("/dev/null", "we");
  require(!differ(path, path, out), "a file equals itself");
  struct trace *trace = trace_open(path, &error);
  if (trace) {
    struct view view;
    view_open(&view, trace, NULL, &error);
    show_summary(out, &view, &error);
    show_json(out, &view, &error);
    show_order(out, &view, &error);
    show_html(out, &view, &error);
    show_perfetto(out, &view, &error);
    check_sequences(&view, path, out);
    view_close(&view);
  }
  trace_close(trace);
  fclose(out);
}

void fuzz_file(const uint8_t *bytes, size_t size) {
  const struct memory_file file = memory_file();
  file_write(fileno(file.stream), bytes, size);
  read_every_way(file.path);
  fclose(file.stream);
}

static struct memory_file frame_records(const uint8_t *bytes, size_t size) {
  const struct memory_file file = memory_file();
  struct buffer frame = {0}, command = {0};
  put_command(&command, &(struct command){0});
  put_number(&frame, RECORD_COMMAND);
  put_bytes(&frame, command.bytes, command.size);
  buffer_append(&frame, bytes, size);
  struct frame_sink sink;
  frame_sink_open(&sink, fileno(file.stream));
  frame_sink_write(&sink, frame.bytes, frame.size);
  frame_sink_close(&sink);
  buffer_free(&frame);
  buffer_free(&command);
  return file;
}

/* Two files with one byte changed between them exercise the reports of a difference. */
void fuzz_records(const uint8_t *bytes, size_t size) {
  const struct memory_file file = frame_records(bytes, size);
  if (has_large_numbers(file.path)) {
    fclose(file.stream);
    return;
  }
  read_every_way(file.path);
  uint8_t *changed = allocate(size, 1);
  if (size) ((uint8_t *)memcpy(changed, bytes, size))[hash_bytes(bytes, size) % size]++;
  const struct memory_file other = frame_records(changed, size);
  FILE *out = fopen("/dev/null", "we");
  differ(file.path, other.path, out);
  fclose(out);
  free(changed);
  fclose(other.stream);
  fclose(file.stream);
}

static void print_sequences(FILE *out, const struct sequences *sequences) {
  char word[NOTATION_ENTRY_BYTES];
  if (!sequences->objects.count) fputs("...", out);
  for (size_t i = 0; i < sequences->objects.count; i++) {
    const struct sequence *sequence = &sequences->objects.items[i];
    notation_print_name(out, sequence->name);
    fputs(":\n", out);
    for (size_t k = 0; k < sequence->entries.count; k++)
      fwrite(word, 1, notation_entry(&sequence->entries.items[k], word), out);
    fputs(sequence->open_ended ? "...\n" : "\n", out);
  }
  fflush(out);
}

void fuzz_text(const uint8_t *bytes, size_t size) {
  struct sequences *sequences = sequences_parse("f", bytes, size, &error);
  if (!sequences) {
    require(!strncmp(error.message, "f:", 2), "an error has its place");
    return;
  }
  const struct memory_file typed = memory_file(), printed = memory_file();
  file_write(fileno(typed.stream), bytes, size);
  print_sequences(printed.stream, sequences);
  sequences_free(sequences);
  sequences = sequences_load(printed.path, &error);
  require(sequences, "printed sequences read back");
  FILE *out = fopen("/dev/null", "we");
  require(!differ(typed.path, printed.path, out), "they mean the same");
  fclose(out);
  sequences_free(sequences);
  fclose(typed.stream);
  fclose(printed.stream);
}

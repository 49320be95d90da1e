#include "trace/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "trace/records.h"
#include "trace/streams.h"

/* What the reader keeps in memory must be in proportion to the file, or a few kilobytes that
 * compress well could claim gigabytes. */
enum { FREE_MEMORY = 32 << 20, MEMORY_PER_FILE_BYTE = 256, ALLOCATION_COST = 32 };

/* Objects are numbered densely, and each number costs its trace some bits. */
enum { FREE_OBJECTS = 1 << 20, OBJECTS_PER_FILE_BYTE = 8 };

struct name {
  uint32_t object;
  size_t text; /* in `name_texts`; a later name lies further on */
};

struct trace_index {
  struct frame_source source;
  struct streams streams;
  VECTOR(struct name) names; /* by object, once the file is read */
  struct buffer name_texts;
};

/* The one pass over the file that opens it. */
struct scan {
  struct trace *trace;
  struct input *input;
  struct error *error;
  struct frame_place place;
  struct buffer content;
  uint64_t memory;
};

static bool damaged(const struct scan *scan, const char *cause) {
  return fail_damaged(scan->error, scan->trace->name, scan->place.offset - LABEL_BYTES, cause);
}

static bool too_new(const struct scan *scan, const char *what, uint64_t code) {
  return fail(scan->error, "%s was written by a newer librr: %s %" PRIu64 " is unknown to this one",
              scan->trace->name, what, code);
}

static bool spend(struct scan *scan, uint64_t memory) {
  scan->memory += memory;
  return scan->memory <= FREE_MEMORY + MEMORY_PER_FILE_BYTE * scan->input->offset ||
         damaged(scan, "it claims far more threads, names or reports than its size allows");
}

static bool read_command(const struct scan *scan, struct fields *body) {
  if (scan->trace->command.path) return damaged(scan, "it has a second command");
  take_command(body, &scan->trace->command);
  const uint64_t vital = scan->trace->command.flags & TRACE_VITAL_FLAGS;
  return !vital || too_new(scan, "flag", (uint64_t)__builtin_ctzll(vital));
}

static bool read_stream(struct scan *scan, struct fields *body) {
  struct streams *streams = &scan->trace->index->streams;
  const uint32_t thread = (uint32_t)take_at_most(body, TRACE_THREAD_LIMIT - 1);
  const struct fields piece = take_bytes(body);
  if (!spend(scan, streams_cost(streams, thread))) return false;
  streams_add(streams, thread, &scan->place, (size_t)(piece.at - scan->content.bytes),
              fields_left(&piece));
  return true;
}

static bool read_name(struct scan *scan, struct fields *body) {
  struct trace_index *index = scan->trace->index;
  const uint32_t object = (uint32_t)take_at_most(body, UINT32_MAX);
  char *text = take_text(body);
  const size_t size = strlen(text) + 1;
  /* Objects that are made in a loop get one name, which is stored once. */
  size_t at = index->names.count ? index->names.items[index->names.count - 1].text : 0;
  const bool repeated = index->names.count && !strcmp((char *)index->name_texts.bytes + at, text);
  if (!repeated) {
    at = index->name_texts.size;
    buffer_append(&index->name_texts, text, size);
  }
  free(text);
  *VECTOR_ADD(&index->names) = (struct name){object, at};
  return spend(scan, sizeof(struct name) + (repeated ? 0 : size));
}

static bool read_module(struct scan *scan, struct fields *body) {
  const size_t size = fields_left(body);
  take_module(body, VECTOR_ADD(&scan->trace->modules));
  return spend(scan, size + sizeof(struct module) + (size_t)2 * ALLOCATION_COST);
}

static bool read_report(struct scan *scan, struct fields *body) {
  const size_t size = fields_left(body);
  struct thread_report *report = VECTOR_ADD(&scan->trace->reports);
  take_report(body, report);
  const size_t frame_cost = sizeof(struct frame) + (size_t)3 * ALLOCATION_COST;
  return spend(scan, size + sizeof *report + report->stack.frames.capacity * frame_cost);
}

static bool read_end(const struct scan *scan, struct fields *body) {
  struct ending *ending = &scan->trace->ending;
  take_ending(body, ending);
  return ending->kind < ENDING_KIND_LIMIT || too_new(scan, "ending", ending->kind);
}

static bool read_record(struct scan *scan, uint64_t kind, struct fields *body) {
  if (scan->trace->ending.kind != ENDING_CUT) return damaged(scan, "data follows the end marker");
  if (!scan->trace->command.path && kind != RECORD_COMMAND)
    return damaged(scan, "it does not start with a command");
  switch (kind) {
    case RECORD_COMMAND: return read_command(scan, body);
    case RECORD_STREAM: return read_stream(scan, body);
    case RECORD_NAME: return read_name(scan, body);
    case RECORD_MODULE: return read_module(scan, body);
    case RECORD_REPORT: return read_report(scan, body);
    case RECORD_END: return read_end(scan, body);
    default: return kind & RECORD_SKIPPABLE || too_new(scan, "record kind", kind);
  }
}

static bool read_records(struct scan *scan) {
  struct fields frame = {.at = scan->content.bytes,
                         .end = scan->content.bytes + scan->content.size};
  while (fields_left(&frame)) {
    const uint64_t kind = take_number(&frame);
    struct fields body = take_bytes(&frame);
    if (frame.malformed || !kind) return damaged(scan, "a frame does not hold whole records");
    if (!read_record(scan, kind, &body)) return false;
    if (body.malformed) return damaged(scan, "a record is malformed");
  }
  return true;
}

static bool read_frames(struct scan *scan) {
  struct trace *trace = scan->trace;
  while (trace->ending.kind == ENDING_CUT) {
    const enum frame_result result = frame_source_next(&trace->index->source, scan->input,
                                                       &scan->place, &scan->content, scan->error);
    if (result == FRAME_FAILED) return false;
    if (result == FRAME_ABSENT)
      return trace->command.path ||
             fail(scan->error, "%s is cut short: it ends before its command does", trace->name);
    if (!read_records(scan)) return false;
  }
  uint8_t extra = 0;
  size_t size = 1;
  if (!input_read(scan->input, &extra, &size, scan->error)) return false;
  return !size || fail_damaged(scan->error, trace->name, scan->input->offset - 1,
                               "data follows the end marker");
}

static int by_object_and_age(const void *left, const void *right) {
  const struct name *a = left;
  const struct name *b = right;
  if (a->object != b->object) return a->object < b->object ? -1 : 1;
  return (a->text > b->text) - (a->text < b->text);
}

struct trace *trace_read(struct input *input, struct error *error) {
  struct trace *trace = allocate(1, sizeof *trace);
  struct trace_index *index = allocate(1, sizeof *index);
  *trace = (struct trace){.name = copy_text(input->name), .format = TRACE_FORMAT, .index = index};
  struct scan scan = {.trace = trace, .input = input, .error = error};
  const bool opened = frame_source_open(&index->source, input, error) && read_frames(&scan);
  buffer_free(&scan.content);
  if (!opened) {
    trace_close(trace);
    return NULL;
  }
  if (index->names.count)
    qsort(index->names.items, index->names.count, sizeof(struct name), by_object_and_age);
  trace->threads = (uint32_t)index->streams.threads.count;
  trace->size = input->offset;
  return trace;
}

struct trace *trace_open(const char *path, struct error *error) {
  struct input input;
  if (!input_open(&input, path, error)) return NULL;
  struct trace *trace = trace_read(&input, error);
  input_close(&input);
  return trace;
}

static void free_texts(char **texts) {
  for (size_t i = 0; texts && texts[i]; i++) free(texts[i]);
  free(texts);
}

void trace_close(struct trace *trace) {
  if (!trace) return;
  free(trace->command.path);
  free(trace->command.directory);
  free_texts(trace->command.arguments);
  free_texts(trace->command.environment);
  for (size_t i = 0; i < trace->modules.count; i++) {
    free(trace->modules.items[i].path);
    free(trace->modules.items[i].build_id);
  }
  free(trace->modules.items);
  for (size_t i = 0; i < trace->reports.count; i++) stack_free(&trace->reports.items[i].stack);
  free(trace->reports.items);
  frame_source_close(&trace->index->source);
  streams_free(&trace->index->streams);
  free(trace->index->names.items);
  buffer_free(&trace->index->name_texts);
  free(trace->index);
  free(trace->name);
  free(trace);
}

/* How many names belong to objects below `object`. */
static size_t names_below(const struct trace_index *index, uint64_t object) {
  size_t below = 0;
  for (size_t end = index->names.count; below < end;) {
    const size_t middle = below + (end - below) / 2;
    if (index->names.items[middle].object < object) {
      below = middle + 1;
    } else {
      end = middle;
    }
  }
  return below;
}

static const char *name_at(const struct trace_index *index, size_t place, uint32_t object) {
  if (place >= index->names.count || index->names.items[place].object != object) return NULL;
  const char *text = (const char *)index->name_texts.bytes + index->names.items[place].text;
  return *text ? text : NULL;
}

const char *trace_object_name(const struct trace *trace, uint32_t object) {
  return name_at(trace->index, names_below(trace->index, (uint64_t)object + 1) - 1, object);
}

const char *trace_object_first_name(const struct trace *trace, uint32_t object) {
  return name_at(trace->index, names_below(trace->index, object), object);
}

uint32_t trace_next_named(const struct trace *trace, uint32_t object) {
  const struct trace_index *index = trace->index;
  for (size_t at = names_below(index, (uint64_t)object + 1); at < index->names.count; at++)
    if (trace_object_name(trace, index->names.items[at].object))
      return index->names.items[at].object;
  return 0;
}

uint64_t trace_object_limit(const struct trace *trace) {
  return FREE_OBJECTS + OBJECTS_PER_FILE_BYTE * trace->size;
}

uint64_t trace_stream_size(const struct trace *trace, uint32_t thread) {
  return streams_size(&trace->index->streams, thread);
}

bool trace_read_stream(struct trace *trace, uint32_t thread, uint64_t offset, uint8_t *bytes,
                       size_t size, struct error *error) {
  const uint64_t total = trace_stream_size(trace, thread);
  if (offset > total || size > total - offset)
    return fail(error, "%s has no more events of thread %" PRIu32, trace->name, thread);
  return streams_read(&trace->index->streams, &trace->index->source, thread, offset, bytes, size) ||
         fail(error, "%s changed or became unreadable while it was open", trace->name);
}

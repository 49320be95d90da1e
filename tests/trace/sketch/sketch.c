#include "sketch/sketch.h"

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "analysis/table.h"

struct sketch sketch_open(const char *path, uint64_t flags) {
  struct sketch sketch = {.descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600)};
  if (sketch.descriptor < 0) err(EXIT_FAILURE, "%s", path);
  char program[] = "/nowhere/program", directory[] = "/nowhere", *arguments[] = {program, NULL};
  const struct command command = {program, directory, arguments, .flags = flags};
  sketch.writer = trace_writer_open(sketch.descriptor, path, &command);
  return sketch;
}

void sketch_close(struct sketch *sketch, struct ending ending) {
  struct error error;
  if (!trace_writer_finish(sketch->writer, &ending, &error))
    errx(EXIT_FAILURE, "%s", error.message);
  close(sketch->descriptor);
  for (size_t i = 0; i < sketch->codecs.count; i++) free(sketch->codecs.items[i]);
  free(sketch->codecs.items);
  free(sketch->objects.items);
}

uint8_t sketch_payload_byte(uint64_t offset) {
  return (uint8_t)(offset * UINT64_C(0x9e3779b97f4a7c15) >> 56);
}

void sketch_raw(struct sketch *sketch, uint32_t thread, struct event event) {
  struct codec **codec = TABLE_AT(&sketch->codecs, thread); /* NOLINT(bugprone-sizeof-expression) */
  if (!*codec) *codec = allocate(1, sizeof **codec);
  uint8_t bytes[2 * CODEC_MAX_BYTES];
  uint8_t *end = codec_put(*codec, bytes, &event);
  if (event.count > 1) end = codec_put_repeat(end, event.count - 1);
  trace_write_stream(sketch->writer, thread, bytes, (size_t)(end - bytes));
  for (uint64_t at = 0; at < event.payload; at++)
    trace_write_stream(sketch->writer, thread, &(uint8_t){sketch_payload_byte(at)}, 1);
  if (event.kind != EVENT_THREAD_END) return;
  free(*codec);
  *codec = NULL;
}

void sketch_event(struct sketch *sketch, uint32_t thread, struct event event) {
  if (!event.count) event.count = 1;
  if (event.object) {
    struct event *object = TABLE_AT(&sketch->objects, event.object);
    if (!event.access) event.access = event_info(event.kind)->access;
    const bool writes = event.access == ACCESS_WRITE;
    event.version = object->version;
    event.reads = writes ? object->reads : 0;
    object->version += writes;
    object->reads = writes ? 0 : object->reads + event.count;
  }
  sketch_raw(sketch, thread, event);
  if (event.kind == EVENT_THREAD_CREATE)
    trace_write_stream(sketch->writer, (uint32_t)event.value, NULL, 0);
}

struct cast {
  VECTOR(char *) names;
};

static uint32_t object_named(struct sketch *sketch, struct cast *cast, const char *name) {
  for (size_t i = 0; i < cast->names.count; i++)
    if (!strcmp(cast->names.items[i], name)) return (uint32_t)i + 1;
  *VECTOR_ADD(&cast->names) = copy_text(name);
  char *shown = copy_text(name);
  shown[strcspn(shown, "'")] = '\0';
  if (*name != '_') trace_write_name(sketch->writer, (uint32_t)cast->names.count, shown);
  free(shown);
  return (uint32_t)cast->names.count;
}

static enum event_kind kind_called(const char *word) {
  for (unsigned kind = 1; kind < EVENT_KIND_LIMIT; kind++)
    if (event_info(kind)->word && !strcmp(event_info(kind)->word, word)) return kind;
  errx(EXIT_FAILURE, "no event is called %s", word);
}

static struct event add_step(struct sketch *sketch, struct cast *cast, const char *step) {
  char thread[16] = "", verb[32] = "", operand[128] = "", count[24] = "";
  sscanf(step, "%15s %31s %127s %23s", thread, verb, operand, count);
  struct event event = {.kind = kind_called(verb), .count = strtoull(count, NULL, 10)};
  const bool is_life = event.kind == EVENT_THREAD_END || event.kind == EVENT_THREAD_JOIN;
  if (is_life || !event_info(event.kind)->access) event.value = strtoull(operand, NULL, 10);
  char handle[sizeof operand + 1];
  snprintf(handle, sizeof handle, "_%s", *operand ? operand : thread);
  if (event_info(event.kind)->access)
    event.object = object_named(sketch, cast, is_life ? handle : operand);
  sketch_event(sketch, (uint32_t)strtoul(thread, NULL, 10), event);
  return event;
}

const char *sketch_run(const char *path, const char *run) {
  struct sketch sketch = sketch_open(path, 0);
  struct cast cast = {0};
  struct ending ending = {.kind = ENDING_CUT};
  char *const steps = copy_text(run), *rest = steps;
  for (const char *step = NULL; (step = strsep(&rest, ";"));) {
    const struct event event = add_step(&sketch, &cast, step);
    if (event.kind == EVENT_EXIT || event.kind == EVENT_CRASH)
      ending = (struct ending){.kind = event.kind == EVENT_EXIT ? ENDING_EXITED : ENDING_SIGNALED,
                               .code = (uint32_t)event.value};
  }
  sketch_close(&sketch, ending);
  for (size_t i = 0; i < cast.names.count; i++) free(cast.names.items[i]);
  free(cast.names.items);
  free(steps);
  return path;
}

/* The fuzz targets without a fuzzer: their seeds, some blind mutations, and every past find. With
 * LIBRR_FUZZ_CORPUS set, the seeds are also saved under that folder. */
#include <stdlib.h>

#include "fuzz/targets.h"
#include "harness/harness.h"
#include "sketch/story.h"
#include "trace/container.h"
#include "trace/records.h"

enum { SEEDS = 6, MUTATIONS = 60 };

static void try_seed(const char *name, void (*target)(const uint8_t *, size_t), const void *seed,
                     size_t size) {
  static int saved;
  const char *corpus = getenv("LIBRR_FUZZ_CORPUS");
  if (corpus) write_bytes(format_text("%s/%s/seed-%d", corpus, name, saved++), seed, size);
  target(seed, size);
  uint8_t *mutant = allocate(size, 1);
  for (uint64_t random = size, i = 0; i < MUTATIONS; i++) {
    memcpy(mutant, seed, size);
    mutant[random_below(&random, size)] = ((const uint8_t *)seed)[random_below(&random, size)];
    target(mutant, size);
  }
  free(mutant);
}

/* All that follows the command. */
static struct buffer records_of(const char *path) {
  struct error error;
  struct input input;
  struct frame_source source;
  struct frame_place place;
  struct buffer records = {0}, frame = {0};
  cr_assert(input_open(&input, path, &error) && frame_source_open(&source, &input, &error));
  while (frame_source_next(&source, &input, &place, &frame, &error) == FRAME_WHOLE)
    if (frame.bytes[0] != RECORD_COMMAND) buffer_append(&records, frame.bytes, frame.size);
  return records;
}

static void try_trace(const char *path) {
  size_t size = 0;
  const char *bytes = read_file(path, &size);
  try_seed("file", fuzz_file, bytes, size);
  const struct buffer records = records_of(path);
  try_seed("records", fuzz_records, records.bytes, records.size);
}

static const char *trace_with_the_rest(const char *path) {
  struct sketch sketch = sketch_open(path, 0);
  trace_write_module(sketch.writer, &(struct module){"/bin/p", "ab", true, 0});
  sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = 1});
  sketch_event(&sketch, 0, (struct event){EVENT_INPUT, .payload = 3});
  sketch_event(&sketch, 0, (struct event){EVENT_ACCESSES, .value = 2});
  sketch_event(&sketch, 1, (struct event){EVENT_AFTER, .value = 2});
  sketch_event(&sketch, 1, (struct event){EVENT_LOCK, .object = 1});
  struct thread_report report = {0, ACTIVITY_BLOCKED, EVENT_LOCK, 1, 1, {{0}}};
  *VECTOR_ADD(&report.stack.frames) = (struct frame){"f", "f.c", 1, "p", 2};
  trace_write_report(sketch.writer, &report);
  sketch_close(&sketch, (struct ending){.kind = ENDING_DEADLOCK, .gaps = 1});
  return path;
}

Test(fuzz, seeds_and_their_mutants_break_no_promise) {
  const char *path = scratch_path("t.zst");
  for (uint64_t seed = 1; seed <= SEEDS; seed++) {
    struct story story = story_invent(seed, 8 * seed);
    try_trace(story_write(&story, path, seed % 3 ? 0 : TRACE_SERIAL));
  }
  try_trace(trace_with_the_rest(path));
  try_trace(sketch_run(path,
                       "0 create 1; 1 lock m; 1 wait c; 1 unlock m; 0 signal c; 1 wake-up c;"
                       "1 enter s; 1 leave s; 1 end; 0 join 1; 0 crash 6"));
  const char *const texts[] = {
      read_file(source_path("traces/peterson.txt"), NULL),
      "\ufeff\"a\\x01\": r(1,0)*3; w(2,0,3) ...\r\n@2: R(1,0)\nn::x@2: \u2026"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    try_seed("text", fuzz_text, texts[i], strlen(texts[i]));
  try_seed("text", fuzz_text, "\377\376x\0:\0R\0(\0001\0,\0000\0)\0", 18);
}

static void try_text(const char *text) {
  fuzz_text((const uint8_t *)text, strlen(text));
}

Test(fuzz, a_name_that_resembles_the_signature_is_still_text) {
  try_text("::o:*elibrr trace format ntbrOPn::mn:");
  try_text("librr trace format 1:");
}

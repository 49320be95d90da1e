#include "harness/harness.h"
#include "sketch/story.h"
#include "trace/cursor.h"
#include "trace/source.h"

/* Small numbers mostly, but of every length. */
static uint64_t any_number(uint64_t *random) {
  if (random_below(random, 2)) return random_below(random, 3);
  return random_below(random, UINT64_MAX) >> random_below(random, 64);
}

static uint64_t rarely(uint64_t *random, uint64_t value) {
  return random_below(random, 6) ? 0 : value;
}

static struct event any_event(uint64_t *random) {
  struct event event = {.count = 1};
  while (!event_info(event.kind)->word || event.kind == EVENT_THREAD_END)
    event.kind = (enum event_kind)random_below(random, EVENT_KIND_LIMIT);
  event.access = random_below(random, 6) ? event_info(event.kind)->access
                                         : (enum access)random_below(random, 3);
  if (event.access) {
    /* Few objects, two of which share each line of the cache. */
    event.object = (uint32_t)(1 + random_below(random, 3) + CODEC_LINES * random_below(random, 2));
    event.version = any_number(random);
  }
  if (event.access == ACCESS_WRITE) event.reads = any_number(random);
  event.outcome = (enum outcome)rarely(random, random_below(random, OUTCOME_LIMIT));
  event.value = rarely(random, any_number(random));
  event.payload = rarely(random, rarely(random, random_below(random, 9000)));
  return event;
}

static bool equal(const struct event *a, const struct event *b) {
  return a->kind == b->kind && a->access == b->access && a->outcome == b->outcome &&
         a->object == b->object && a->version == b->version && a->reads == b->reads &&
         a->value == b->value && a->payload == b->payload && a->count == b->count;
}

Test(codec, every_event_comes_back_and_no_part_of_one_does) {
  struct codec encoder = {0}, decoder = {0};
  uint64_t random = 1;
  for (int i = 0; i < 100000; i++) {
    const struct event event = any_event(&random);
    struct event decoded;
    uint8_t bytes[CODEC_MAX_BYTES];
    const uint8_t *end = codec_put(&encoder, bytes, &event);
    for (const uint8_t *cut = bytes; cut < end; cut++)
      if (codec_get(&decoder, bytes, cut, &decoded))
        cr_assert_fail("a part of event %d decodes", i);
    if (codec_get(&decoder, bytes, end, &decoded) != end || !equal(&event, &decoded))
      cr_assert_fail("event %d, of kind %d, comes back changed", i, event.kind);
  }
}

/* These bytes are the example in docs/format.md, and every later release must read them so. */
Test(codec, the_bytes_are_those_of_the_specification) {
  const struct event events[] = {
      {EVENT_THREAD_CREATE, .value = 1},
      {EVENT_LOCK, ACCESS_WRITE, .object = 3, .version = 200},
      {EVENT_UNLOCK, ACCESS_WRITE, .object = 3, .version = 201},
      {EVENT_LOCK, ACCESS_WRITE, .object = 3, .version = 206},
      {EVENT_UNLOCK, ACCESS_WRITE, .object = 3, .version = 207, .reads = 2},
      {EVENT_READ, ACCESS_READ, .object = 4},
  };
  const uint8_t expected[] = {0x50, 0x01, 0xc8, 0x02, 0x03, 0xc8, 0x01, 0x0a, 0x48, 0x03, 0x04,
                              0x8a, 0x03, 0x00, 0x02, 0xc1, 0x01, 0x04, 0x00, 0x00, 0x27};
  struct codec codec = {0};
  uint8_t bytes[256], *end = bytes;
  for (size_t i = 0; i < sizeof events / sizeof *events; i++)
    end = codec_put(&codec, end, &events[i]);
  end = codec_put_repeat(end, 39);
  cr_assert_eq((size_t)(end - bytes), sizeof expected);
  cr_assert_arr_eq(bytes, expected, sizeof expected);
}

static void check_payload(struct cursor *cursor, uint64_t *random) {
  struct error error;
  uint8_t bytes[9000];
  const uint64_t from = random_below(random, cursor->event.payload);
  const size_t size = cursor->event.payload - from;
  cr_assert(cursor_read_payload(cursor, from, bytes, size, &error), "%s", error.message);
  for (size_t i = 0; i < size; i++)
    if (bytes[i] != sketch_payload_byte(from + i)) cr_assert_fail("a payload comes back changed");
  cr_assert_not(cursor_read_payload(cursor, from, bytes, size + 1, &error));
}

Test(codec, interleaved_streams_come_back_from_a_file) {
  enum { EVENTS = 30000 };
  const uint32_t threads[] = {0, 1, 2, 4097}; /* 1 and 4097 share a pile in the writer */
  uint64_t writing[] = {1, 2, 3, 4}, reading[] = {1, 2, 3, 4}, random = 5;
  struct sketch sketch = sketch_open(scratch_path("t.zst"), 0);
  for (size_t i = 0; i < EVENTS; i++)
    sketch_raw(&sketch, threads[i % 4], any_event(&writing[i % 4]));
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED});

  struct error error;
  struct trace *trace = trace_open(scratch_path("t.zst"), &error);
  cr_assert(trace, "%s", error.message);
  cr_assert_eq(trace->threads, 4098);
  for (size_t t = 4; t-- > 0;) {
    struct cursor *cursor = cursor_open(trace, threads[t]);
    for (uint64_t i = 0, number = 1; i < EVENTS / 4; i++) {
      const struct event event = any_event(&reading[t]);
      if (cursor_next(cursor, &error) != NEXT_FOUND || !equal(&event, &cursor->event) ||
          cursor->number != number)
        cr_assert_fail("thread %u differs at its event %lu", threads[t], i);
      if (event.payload && random_below(&random, 2)) check_payload(cursor, &random);
      number += event_is_numbered(event.kind);
    }
    cr_assert_eq(cursor_next(cursor, &error), NEXT_END);
  }
  assert_status(RUN("zstd", "-t", "t.zst"), 0);
}

Test(codec, the_specification_lists_every_kind_gap_and_source) {
  const char *page = read_file(source_path("docs/format.md"), NULL);
#define X(name, code, ...) \
  cr_expect(strstr(page, "| " #code " | `" #name "` |"), "docs/format.md lacks the kind " #name);
  EVENT_KINDS(X)
#undef X
#define X(name, bit, description) \
  cr_expect(strstr(page, "| " #bit " | " description " |"), "docs/format.md lacks " #name);
  GAPS(X)
#undef X
#define X(name, code, kind, description) \
  cr_expect(strstr(page, "| " #code " | " description " |"), "docs/format.md lacks " #name);
  SOURCES(X)
#undef X
}

/* What must hold of any execution, tried on random ones. */
#include <stdlib.h>

#include "analysis/diff.h"
#include "analysis/merge.h"
#include "analysis/show.h"
#include "analysis/show/sorter.h"
#include "harness/harness.h"
#include "sketch/story.h"

enum { SEEDS = 200 };
#define FOR_EACH_STORY(story)                                                     \
  for (uint64_t seed = 1; seed <= SEEDS; seed++)                                  \
    for (struct story story = story_invent(seed, 5 + seed); (story).scenes.items; \
         free((story).scenes.items), (story).scenes.items = NULL)

static struct error error;

static struct trace *open_story(struct story *story, uint64_t flags) {
  struct trace *trace = trace_open(story_write(story, scratch_path("a.zst"), flags), &error);
  cr_assert(trace, "%s", error.message);
  return trace;
}

static struct difference compare(const char *a, const char *b, const char *object) {
  struct execution sides[SIDES];
  struct difference difference;
  cr_assert(execution_open(&sides[0], a, &error) && execution_open(&sides[1], b, &error) &&
                diff_compare(sides, object, NULL, &difference, &error),
            "%s", error.message);
  FILE *nowhere = fopen("/dev/null", "we");
  cr_assert(diff_print(nowhere, sides, &difference, &error) &&
            diff_print_json(nowhere, sides, &difference, &error));
  fclose(nowhere);
  execution_close(&sides[0]);
  execution_close(&sides[1]);
  return difference;
}

static const char *text_of(const char *trace_path, const char *name) {
  struct trace *trace = trace_open(trace_path, &error);
  struct view view;
  FILE *out = fopen(scratch_path(name), "we");
  cr_assert(trace && view_open(&view, trace, NULL, &error) && show_sequences(out, &view, &error));
  fclose(out);
  trace_close(trace);
  return scratch_path(name);
}

Test(property, the_merged_order_is_one_that_the_run_could_have_had) {
  FOR_EACH_STORY(story) {
    struct trace *trace = open_story(&story, 0);
    struct merge *merge = merge_open(trace);
    struct event objects[64] = {0};
    bool created[STORY_THREADS] = {true}, exited = false, valid = true;
    size_t events = 0;
    for (const struct cursor *at = NULL; merge_next(merge, &at, &error) == NEXT_FOUND;) {
      const struct event *event = &at->event;
      if (!event->count || !event_is_numbered(event->kind)) continue;
      struct event *object = &objects[event->object];
      valid &= created[at->thread] && !exited && object->version == event->version;
      if (event->access == ACCESS_READ) object->reads += event->count;
      if (event->access == ACCESS_WRITE) {
        valid &= object->reads == event->reads;
        *object = (struct event){.version = event->version + 1};
      }
      if (event->kind == EVENT_THREAD_CREATE) created[event->value] = true;
      exited = event->kind == EVENT_EXIT;
      events += event->count;
    }
    cr_assert(valid && events == story.scenes.count && !merge_is_stuck(merge), "seed %lu", seed);
    trace_close(trace);
  }
}

Test(property, a_serial_trace_merges_to_the_order_that_it_had) {
  FOR_EACH_STORY(story) {
    struct trace *trace = open_story(&story, TRACE_SERIAL);
    struct merge *merge = merge_open(trace);
    size_t events = 0;
    bool same = true;
    for (const struct cursor *at = NULL; merge_next(merge, &at, &error) == NEXT_FOUND;)
      for (uint64_t i = 0; i < at->event.count && event_is_numbered(at->event.kind); i++)
        same &= story.scenes.items[events++].thread == at->thread;
    cr_assert(same && events == story.scenes.count, "seed %lu", seed);
    trace_close(trace);
  }
}

Test(property, what_is_not_order_makes_no_difference) {
  FOR_EACH_STORY(story) {
    const char *a = story_write(&story, scratch_path("a.zst"), 0);
    story_shuffle(&story);
    const char *b = story_write(&story, scratch_path("b.zst"), seed % 2 ? TRACE_SERIAL : 0);
    const struct difference difference = compare(a, b, NULL);
    cr_assert(!difference.parting && difference.matched == story.scenes.count, "seed %lu", seed);
    cr_assert(!compare(b, a, NULL).parting, "seed %lu", seed);
  }
}

/* A text knows threads only by number, so these keep the order of creation. */
static bool creates_in_order(const struct story *story) {
  uint32_t last = 0;
  for (size_t i = 0; i < story->scenes.count; i++)
    if (story->scenes.items[i].kind == EVENT_THREAD_CREATE &&
        story->scenes.items[i].target != ++last)
      return false;
  return true;
}

Test(property, printed_sequences_equal_any_trace_of_the_execution) {
  size_t shuffled = 0;
  FOR_EACH_STORY(story) {
    const char *a = story_write(&story, scratch_path("a.zst"), 0), *text = text_of(a, "a.txt");
    cr_assert(!compare(a, text, NULL).parting && !compare(text, a, NULL).parting, "seed %lu", seed);
    story_shuffle(&story);
    if (!creates_in_order(&story)) continue;
    const char *b = story_write(&story, scratch_path("b.zst"), 0);
    cr_assert(!compare(text, b, NULL).parting, "seed %lu", seed);
    cr_assert(!compare(text, text_of(b, "b.txt"), NULL).parting, "seed %lu", seed);
    shuffled++;
  }
  cr_assert_gt(shuffled, SEEDS / 4);
}

static bool is_scene(const struct story *story, size_t index, const struct spot *spot) {
  const struct scene *scenes = story->scenes.items;
  uint64_t number = 0;
  for (size_t i = 0; i <= index; i++) number += scenes[i].thread == scenes[index].thread;
  return spot->thread == scenes[index].thread && spot->number == number;
}

Test(property, a_swapped_pair_is_found_and_named) {
  size_t swapped = 0;
  FOR_EACH_STORY(story) {
    struct scene *scenes = story.scenes.items;
    size_t at = random_below(&story.random, story.scenes.count - 1);
    while (at + 1 < story.scenes.count && !scenes_conflict(&scenes[at], &scenes[at + 1])) at++;
    if (at + 1 == story.scenes.count) continue;
    const char *a = story_write(&story, scratch_path("a.zst"), 0);
    const struct scene first = scenes[at];
    scenes[at] = scenes[at + 1];
    scenes[at + 1] = first;
    const char *b = story_write(&story, scratch_path("b.zst"), 0);

    const struct difference found = compare(a, b, NULL);
    const struct spot *earlier = found.overtaken ? &found.rival[1] : &found.at[1];
    const struct spot *later = found.overtaken ? &found.at[1] : &found.rival[1];
    cr_assert(found.parting == PARTING_ORDER && is_scene(&story, at, earlier) &&
                  is_scene(&story, at + 1, later),
              "seed %lu", seed);
    const char *text = text_of(a, "a.txt");
    cr_assert(compare(text, b, NULL).parting && compare(text_of(b, "b.txt"), text, NULL).parting,
              "seed %lu", seed);
    swapped++;
  }
  cr_assert_gt(swapped, SEEDS / 2);
}

Test(property, the_sorter_is_stable_whatever_its_memory) {
  enum { ITEMS = 20000 };
  for (size_t memory = 1000; memory < 2000000; memory *= 10) {
    for (size_t keys = 1; keys < 10000; keys *= 20) {
      struct sorter *sorter = sorter_open(memory);
      uint64_t random = memory, last = 0, item[SORTER_ITEM_BYTES / 8] = {0};
      bool sorted = true;
      for (uint64_t i = 1; i <= ITEMS; i++) {
        item[0] = random_below(&random, keys) << 32 | i;
        sorted &= sorter_add(sorter, item[0] >> 32, (uint8_t *)item, sizeof *item, &error);
      }
      size_t key = 0, count = 0;
      for (struct fields items; sorter_next(sorter, &key, &items, &error) == NEXT_FOUND;) {
        for (; items.at < items.end; items.at += sizeof *item, last = *item, count++) {
          memcpy(item, items.at, sizeof *item);
          sorted &= *item > last && *item >> 32 == key;
        }
      }
      cr_assert(sorted && count == ITEMS, "%zu keys in %zu bytes", keys, memory);
      sorter_close(sorter);
    }
  }
}

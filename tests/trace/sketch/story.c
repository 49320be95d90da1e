#include "sketch/story.h"

#include <stdio.h>

/* Each variable, each thread's handle, and these. */
enum { HEAP = STORY_VARIABLES + STORY_THREADS + 1, SCHEDULE, THINGS };

uint64_t random_below(uint64_t *state, uint64_t limit) {
  uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15); /* SplitMix64 */
  bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
  return (bits ^ bits >> 31) % limit;
}

struct story story_invent(uint64_t seed, size_t length) {
  struct story story = {.random = seed};
  const uint64_t variables = 1 + random_below(&story.random, STORY_VARIABLES);
  uint32_t threads = 1, thread = 0;
  while (story.scenes.count < length) {
    if (random_below(&story.random, 2)) thread = (uint32_t)random_below(&story.random, threads);
    const uint64_t roll = random_below(&story.random, 10);
    struct scene scene = {thread, roll < 4 ? EVENT_WRITE : EVENT_READ,
                          1 + (uint32_t)random_below(&story.random, variables)};
    if (!roll && threads < STORY_THREADS)
      scene = (struct scene){thread, EVENT_THREAD_CREATE, threads++};
    *VECTOR_ADD(&story.scenes) = scene;
  }
  for (thread = threads; thread-- > 0;)
    *VECTOR_ADD(&story.scenes) = (struct scene){thread, thread ? EVENT_THREAD_END : EVENT_EXIT, 0};
  return story;
}

static bool is_access(const struct scene *scene) {
  return scene->kind == EVENT_READ || scene->kind == EVENT_WRITE;
}

bool scenes_conflict(const struct scene *a, const struct scene *b) {
  return a->thread != b->thread && is_access(a) && is_access(b) && a->target == b->target &&
         (a->kind == EVENT_WRITE || b->kind == EVENT_WRITE);
}

void story_shuffle(struct story *story) {
  for (size_t i = 0; i < 20 * story->scenes.count; i++) {
    struct scene *at = story->scenes.items + random_below(&story->random, story->scenes.count - 1);
    const struct scene first = at[0];
    if (first.thread == at[1].thread || scenes_conflict(at, at + 1) || at[1].kind == EVENT_EXIT ||
        (first.kind == EVENT_THREAD_CREATE && first.target == at[1].thread))
      continue;
    at[0] = at[1];
    at[1] = first;
  }
}

struct telling {
  struct sketch sketch;
  uint32_t threads[STORY_THREADS], last_thread;
  uint32_t objects[THINGS], last_object;
};

static uint32_t number_of(struct telling *telling, uint32_t thing) {
  if (telling->objects[thing]) return telling->objects[thing];
  char name[16];
  snprintf(name, sizeof name, "v%u", thing % 3);
  telling->objects[thing] = ++telling->last_object;
  if (thing <= STORY_VARIABLES && thing % 2 == 0)
    trace_write_name(telling->sketch.writer, telling->last_object, name);
  return telling->last_object;
}

static struct event event_of(struct telling *telling, const struct scene *scene) {
  struct event event = {.kind = scene->kind};
  if (is_access(scene)) event.object = number_of(telling, scene->target);
  if (scene->kind == EVENT_THREAD_END)
    event.object = number_of(telling, STORY_VARIABLES + 1 + scene->thread);
  if (scene->kind == EVENT_THREAD_CREATE)
    event.value = telling->threads[scene->target] = ++telling->last_thread;
  return event;
}

static bool repeats(const struct scene *a, const struct scene *b) {
  return a->kind == EVENT_READ && b->kind == EVENT_READ && a->thread == b->thread &&
         a->target == b->target;
}

const char *story_write(struct story *story, const char *path, uint64_t flags) {
  struct telling telling = {.sketch = sketch_open(path, flags)};
  const struct scene *scenes = story->scenes.items;
  for (size_t i = 0; i < story->scenes.count; i++) {
    const uint32_t thread = telling.threads[scenes[i].thread];
    if (flags & TRACE_SERIAL && (!i || scenes[i - 1].thread != scenes[i].thread))
      sketch_event(&telling.sketch, thread,
                   (struct event){.kind = EVENT_TURN, .object = number_of(&telling, SCHEDULE)});
    if (!random_below(&story->random, 8))
      sketch_event(&telling.sketch, thread,
                   (struct event){.kind = EVENT_HEAP, .object = number_of(&telling, HEAP)});
    struct event event = event_of(&telling, &scenes[i]);
    for (event.count = 1; i + 1 < story->scenes.count && repeats(&scenes[i], &scenes[i + 1]) &&
                          random_below(&story->random, 4);
         i++)
      event.count++;
    sketch_event(&telling.sketch, thread, event);
  }
  sketch_close(&telling.sketch, (struct ending){.kind = ENDING_EXITED});
  return path;
}

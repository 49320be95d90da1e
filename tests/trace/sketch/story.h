/* Random executions, each kept as the total order that it had. */
#ifndef LIBRR_TESTS_TRACE_SKETCH_STORY_H
#define LIBRR_TESTS_TRACE_SKETCH_STORY_H

#include "sketch/sketch.h"

/* Variable n is named "v" and n % 3 if n is even, so some names repeat and some are missing. */
enum { STORY_THREADS = 7, STORY_VARIABLES = 9 };

struct scene {
  uint32_t thread;
  enum event_kind kind; /* READ, WRITE, THREAD_CREATE, THREAD_END or EXIT */
  uint32_t target;      /* the variable, from 1, or the thread that is created */
};

struct story {
  uint64_t random;
  VECTOR(struct scene) scenes;
};

uint64_t random_below(uint64_t *state, uint64_t limit);

struct story story_invent(uint64_t seed, size_t length);

/* Whether the two would be another execution in the other order. */
bool scenes_conflict(const struct scene *a, const struct scene *b);

/* Swaps neighbours at random, but keeps the execution the same. */
void story_shuffle(struct story *story);

/* Numbers threads and objects in the order of their first appearance, as a run does, and adds
 * random events that are not order. With TRACE_SERIAL it adds the turns. Returns `path`. */
const char *story_write(struct story *story, const char *path, uint64_t flags);

#endif

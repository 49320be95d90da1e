#include "search/knowledge.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

/* Every page of the table that a run touches costs it a fault, so the table starts small. */
enum { FIRST_CAPACITY = 64 };

struct knowledge *knowledge_new(void) {
  struct knowledge *knowledge = allocate(1, sizeof *knowledge);
  knowledge->capacity = FIRST_CAPACITY;
  return knowledge;
}

static void grow(struct knowledge *knowledge) {
  const uint32_t before = knowledge->capacity;
  struct fact *facts = allocate(before, sizeof *facts);
  memcpy(facts, knowledge->facts, before * sizeof *facts);
  memset(knowledge->facts, 0, before * sizeof *facts);
  knowledge->capacity *= 2;
  for (uint32_t i = 0; i < before; i++)
    if (facts[i].key) knowledge->facts[knowledge_find(knowledge, facts[i].key)] = facts[i];
  free(facts);
}

static void learn(struct knowledge *knowledge, const struct lesson *lesson) {
  if (2 * knowledge->count >= knowledge->capacity && knowledge->capacity < SERIAL_FACTS)
    grow(knowledge);
  struct fact *fact = &knowledge->facts[knowledge_find(knowledge, lesson->key)];
  if (!fact->key) {
    if (!lesson->key || 2 * knowledge->count >= knowledge->capacity) return;
    fact->key = lesson->key;
    knowledge->count++;
  }
  if (lesson->merge == MERGE_OR) fact->value |= lesson->value;
  if (lesson->merge == MERGE_ADD) fact->value += lesson->value;
  if (lesson->merge == MERGE_MAX && lesson->value > fact->value) fact->value = lesson->value;
}

void knowledge_learn(struct knowledge *knowledge, const struct lesson *lessons, size_t count) {
  for (size_t i = 0; i < count; i++) learn(knowledge, &lessons[i]);
}

void knowledge_copy(struct knowledge *to, const struct knowledge *from) {
  memcpy(to, from, offsetof(struct knowledge, facts) + from->capacity * sizeof *from->facts);
}

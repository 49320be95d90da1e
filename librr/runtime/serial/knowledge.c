#include "runtime/serial/knowledge.h"

#include <dlfcn.h>

#include "runtime/serial/scheduler.h"
#include "runtime/serial/serial.h"

enum { EARLY_MODULES = 12 };

static struct serial_tables *tables(void) {
  return runtime.mode & MODE_SERIAL ? serial_tables() : NULL;
}

void serial_learn(uint64_t key, uint64_t value, enum merge merge) {
  if (!tables() || !key || serial_channel()->result.lesson_count == SERIAL_LESSONS) return;
  uint32_t *count = &serial_channel()->result.lesson_count;
  tables()->lessons[*count] = (struct lesson){key, value, merge};
  store_release(count, *count + 1);
}

uint64_t serial_recall(uint64_t key) {
  const struct knowledge *knowledge = tables() ? &tables()->knowledge : NULL;
  if (!knowledge || !knowledge->count || !key) return 0;
  return knowledge->facts[knowledge_find(knowledge, key)].value;
}

/* Asking the loader would cost each run several pages, so the modules that were there at the start
 * are looked up in a table that was made before the fork. */
static struct span { uintptr_t start, size; } spans[EARLY_MODULES], runtime_span;

static struct span span_of(uintptr_t address) {
  struct dl_find_object module;
  if (_dl_find_object((void *)address, &module) != 0) return (struct span){0};
  const uintptr_t start = (uintptr_t)module.dlfo_map_start;
  return (struct span){start, (uintptr_t)module.dlfo_map_end - start};
}

void knowledge_note_modules(void) {
  const struct channel *channel = runtime.channel;
  for (uint32_t i = 0; i < EARLY_MODULES && i < channel->module_count && channel->images == 1; i++)
    spans[i] = span_of(channel->modules[i].start);
  runtime_span = span_of((uintptr_t)&runtime);
}

bool knowledge_is_runtime_code(uintptr_t code) {
  return code - runtime_span.start < runtime_span.size;
}

/* A module's size stands in for its name. */
uint64_t serial_place(uintptr_t address) {
  const struct span *early = spans;
  while (early < spans + EARLY_MODULES && address - early->start >= early->size) early++;
  const struct span span = early < spans + EARLY_MODULES ? *early : span_of(address);
  return (address - span.start) ^ span.size << 32;
}

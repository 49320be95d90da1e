#include "runtime/serial/knowledge.h"

#include "runtime/modules.h"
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
static struct extent spans[EARLY_MODULES], runtime_span;

void knowledge_note_modules(void) {
  const struct channel *channel = runtime.channel;
  for (uint32_t i = 0; i < EARLY_MODULES && i < channel->module_count && channel->images == 1; i++)
    spans[i] = modules_extent(channel->modules[i].start);
  runtime_span = modules_extent((uintptr_t)&runtime);
}

bool knowledge_is_runtime_code(uintptr_t code) {
  return code - runtime_span.start < runtime_span.size;
}

/* A module's size stands in for its name. */
uint64_t serial_place(uintptr_t address) {
  const struct extent *early = spans;
  while (early < spans + EARLY_MODULES && address - early->start >= early->size) early++;
  const struct extent span = early < spans + EARLY_MODULES ? *early : modules_extent(address);
  return (address - span.start) ^ span.size << 32;
}

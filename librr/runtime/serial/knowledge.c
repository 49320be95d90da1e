#include <dlfcn.h>

#include "runtime/serial/scheduler.h"
#include "runtime/serial/serial.h"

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

/* A module's size stands in for its name. */
uint64_t serial_place(uintptr_t address) {
  struct dl_find_object module;
  if (_dl_find_object((void *)address, &module) != 0) return address;
  const uintptr_t start = (uintptr_t)module.dlfo_map_start;
  return (address - start) ^ ((uintptr_t)module.dlfo_map_end - start) << 32;
}

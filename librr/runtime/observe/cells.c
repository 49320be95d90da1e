#include "runtime/observe/cells.h"

#include "runtime/observe/arena.h"

struct sheet ***cell_tables;

void cells_start(void) {
  ARENA_TABLE(&cell_tables, 1 << CELL_TABLE_BITS);
}

struct sheet *cells_make(uintptr_t address) {
  const uintptr_t page = address >> CELL_PAGE_BITS, size = 1 << CELL_TABLE_BITS;
  struct sheet **table = ARENA_TABLE(&cell_tables[page / size % size], size);
  return ARENA_TABLE(&table[page % size], 1);
}

uintptr_t cells_site_address(uint32_t site) {
  const struct channel *channel = runtime.channel;
  for (uint32_t i = load_acquire(&channel->module_count); i-- > 0;) {
    const struct channel_module *module = &channel->modules[i];
    const uintptr_t address = module->start + (uint32_t)(site - module->start);
    if (address < module->end) return address;
  }
  return site;
}

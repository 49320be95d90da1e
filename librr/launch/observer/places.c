#include "launch/observer/places.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "launch/symbols.h"
#include "launch/symbols/locals.h"

static const char *keep_path(struct places *places, const char *path) {
  for (size_t i = 0; i < places->paths.count; i++)
    if (strcmp(places->paths.items[i], path) == 0) return places->paths.items[i];
  return *VECTOR_ADD(&places->paths) = copy_text(path);
}

void places_start_run(struct places *places) {
  places->modules.count = 0;
  map_free(&places->by_index);
  places->by_index = (struct map){0};
}

void places_take_modules(struct places *places, const struct channel *channel) {
  const uint32_t count = load_acquire(&channel->module_count);
  while (places->modules.count < count && places->modules.count < CHANNEL_MODULES) {
    const struct channel_module *module = &channel->modules[places->modules.count];
    const char *path = keep_path(places, module->path);
    *VECTOR_ADD(&places->modules) =
        (struct loaded_module){module->start, module->end, module->bias, path};
  }
}

static const struct loaded_module *module_at(const struct places *places, uint64_t address) {
  for (size_t i = places->modules.count; i-- > 0;)
    if (places->modules.items[i].start <= address && address < places->modules.items[i].end)
      return &places->modules.items[i];
  return NULL;
}

uint32_t places_keep_stack(struct places *places, const uint64_t *return_addresses, size_t count) {
  if (!count) return 0;
  struct code_place *calls = allocate(count, sizeof *calls);
  for (size_t i = 0; i < count; i++) {
    const uint64_t call = return_addresses[i] - 1;
    const struct loaded_module *module = module_at(places, call);
    calls[i] = module ? (struct code_place){module->path, call - module->bias}
                      : (struct code_place){"", call};
  }
  uint64_t *id = map_at(&places->by_calls, hash_bytes(calls, count * sizeof *calls));
  if (*id) {
    free(calls);
  } else {
    *VECTOR_ADD(&places->stacks) = (struct kept_stack){calls, count, NULL};
    *id = places->stacks.count;
  }
  return (uint32_t)*id;
}

static struct symbols *symbols_of(struct places *places) {
  if (!places->symbols) places->symbols = symbols_open();
  return places->symbols;
}

const struct stack *places_stack(struct places *places, uint32_t id) {
  static const struct stack none;
  if (!id || id > places->stacks.count) return &none;
  struct kept_stack *kept = &places->stacks.items[id - 1];
  if (kept->symbolised) return kept->symbolised;
  kept->symbolised = allocate(1, sizeof *kept->symbolised);
  for (size_t i = 0; i < kept->count; i++)
    symbols_add_frames(symbols_of(places), kept->calls[i].module, kept->calls[i].offset,
                       kept->symbolised);
  return kept->symbolised;
}

char *places_name(struct places *places, uint64_t address) {
  const struct loaded_module *module = module_at(places, address);
  if (!module) return NULL;
  const uint64_t offset = address - module->bias;
  char *name = symbols_name_object(symbols_of(places), module->path, offset);
  const char *slash = strrchr(module->path, '/');
  return name ? name : format_text("%s+0x%" PRIx64, slash ? slash + 1 : module->path, offset);
}

char *places_name_local(const struct places *places, const struct frame_spot *spot) {
  const struct loaded_module *module = module_at(places, spot->pc - 1);
  return module ? locals_name(module->path, spot->pc - 1 - module->bias, spot) : NULL;
}

void places_free(struct places *places) {
  for (size_t i = 0; i < places->stacks.count; i++) {
    struct kept_stack *kept = &places->stacks.items[i];
    if (kept->symbolised) stack_free(kept->symbolised);
    free(kept->symbolised);
    free(kept->calls);
  }
  for (size_t i = 0; i < places->paths.count; i++) free(places->paths.items[i]);
  if (places->symbols) symbols_close(places->symbols);
  free(places->stacks.items);
  free(places->paths.items);
  free(places->modules.items);
  map_free(&places->by_calls);
  map_free(&places->by_index);
}

/* Addresses of an observed run, kept as modules and offsets so that they outlast it. */
#ifndef LIBRR_LAUNCH_OBSERVER_PLACES_H
#define LIBRR_LAUNCH_OBSERVER_PLACES_H

#include "channel/channel.h"
#include "channel/observation.h"
#include "support/map.h"
#include "trace/trace.h"

struct loaded_module {
  uint64_t start, end, bias;
  const char *path; /* one of places.paths */
};

struct code_place {
  const char *module;
  uint64_t offset; /* of the call */
};

struct kept_stack {
  struct code_place *calls;
  size_t count;
  struct stack *symbolised; /* or NULL */
};

/* All zero is empty. */
struct places {
  struct symbols *symbols;
  VECTOR(char *) paths;
  VECTOR(struct kept_stack) stacks; /* by id, less one */
  struct map by_calls;              /* the hash of a stack's calls, to its id */

  /* Of the latest run. */
  VECTOR(struct loaded_module) modules;
  struct map by_index; /* from a stack's place in the channel to its id */
};

void places_start_run(struct places *places);
void places_take_modules(struct places *places, const struct channel *channel);

uint32_t places_keep_stack(struct places *places, const uint64_t *return_addresses, size_t count);
const struct stack *places_stack(struct places *places, uint32_t id);
char *places_name(struct places *places, uint64_t address);
char *places_name_local(const struct places *places, const struct frame_spot *spot);

void places_free(struct places *places);

#endif

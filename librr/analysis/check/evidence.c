#include "analysis/check/evidence.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/check/naming.h"

void evidence_open(struct evidence *evidence, struct trace *trace, const char *tool) {
  *evidence = (struct evidence){.trace = trace, .observer = observer_open(trace, tool)};
  labels_open(&evidence->labels, trace);
}

void evidence_close(struct evidence *evidence) {
  for (size_t i = 0; i < evidence->sightings.count; i++) free(evidence->sightings.items[i]);
  free(evidence->sightings.items);
  free(evidence->races.items);
  free(evidence->blocks.items);
  map_free(&evidence->by_key);
  labels_close(&evidence->labels);
  observer_close(evidence->observer);
}

static uint64_t key_of(enum observed what, uint32_t thread, uint64_t number) {
  return naming_combine((uint64_t)what << 32 | thread, number);
}

static const struct sighting *find(const struct evidence *evidence, uint64_t key) {
  const uint64_t index = map_get(&evidence->by_key, key);
  return index ? evidence->sightings.items[index - 1] : NULL;
}

const struct sighting *evidence_of_event(const struct evidence *evidence, uint32_t thread,
                                         uint64_t number) {
  return find(evidence, key_of(OBSERVED_EVENT, thread, number));
}

const struct sighting *evidence_of_access(const struct evidence *evidence,
                                          const struct touch *access) {
  return find(evidence, key_of(OBSERVED_ACCESS, access->thread, access->number));
}

const struct stack *evidence_event_stack(const struct evidence *evidence, uint32_t thread,
                                         uint64_t number) {
  const struct sighting *sighting = evidence_of_event(evidence, thread, number);
  return observer_stack(evidence->observer, sighting ? sighting->seen.stack : 0);
}

void evidence_ask_event(struct evidence *evidence, uint32_t thread, uint64_t number) {
  if (evidence_of_event(evidence, thread, number)) return;
  observer_want_events(evidence->observer, thread, number, number);
  evidence->has_questions = true;
}

void evidence_ask_access(struct evidence *evidence, const struct touch *access, uint64_t address) {
  observer_want_accesses(evidence->observer, access->thread, access->number, access->number);
  observer_want_blocks_at(evidence->observer, address);
  evidence->has_questions = true;
}

void evidence_ask_block_of_event(struct evidence *evidence, uint32_t thread, uint64_t number) {
  const struct sighting *sighting = evidence_of_event(evidence, thread, number);
  if (!sighting || trace_object_name(evidence->trace, sighting->seen.event.object)) return;
  observer_want_events(evidence->observer, thread, number, number);
  observer_want_blocks_at(evidence->observer, sighting->seen.address);
  evidence->has_questions = true;
}

static struct observation *block_at(const struct evidence *evidence, uint64_t address) {
  for (size_t i = evidence->blocks.count; i-- > 0;) {
    struct observation *block = &evidence->blocks.items[i];
    if (address == block->address || address - block->address < block->access.size) return block;
  }
  return NULL;
}

static void keep(struct evidence *evidence, uint64_t number, const struct observation *seen) {
  uint64_t *index = map_at(&evidence->by_key, key_of(seen->what, seen->thread, number));
  if (!*index) {
    *VECTOR_ADD(&evidence->sightings) = allocate(1, sizeof(struct sighting));
    *index = evidence->sightings.count;
  }
  struct sighting *sighting = evidence->sightings.items[*index - 1];
  const struct observation *block = block_at(evidence, seen->address);
  sighting->seen = *seen;
  if (block) sighting->allocation = *block;
}

static bool take(void *context, const struct observation *seen) {
  struct evidence *evidence = context;
  struct observation *released = NULL;
  switch (seen->what) {
    case OBSERVED_EVENT: keep(evidence, seen->number, seen); break;
    case OBSERVED_ACCESS: keep(evidence, seen->access.number, seen); break;
    case OBSERVED_RACE: *VECTOR_ADD(&evidence->races) = *seen; break;
    case OBSERVED_ALLOCATION: *VECTOR_ADD(&evidence->blocks) = *seen; break;
    case OBSERVED_RELEASE: released = block_at(evidence, seen->address); break;
  }
  if (released) *released = evidence->blocks.items[--evidence->blocks.count];
  return true;
}

bool evidence_replay(struct evidence *evidence, struct error *error) {
  evidence->blocks.count = 0;
  evidence->has_questions = false;
  return observer_run(evidence->observer, take, evidence, error);
}

void evidence_add_allocation(const struct evidence *evidence, const struct sighting *sighting,
                             const char *content, struct finding *finding) {
  if (!sighting || !sighting->allocation.address) return;
  const struct observation *block = &sighting->allocation;
  sites_add(&finding->allocations, block->thread,
            format_text("allocated the block of %" PRIu64 " bytes%s%s", block->access.size,
                        content ? " that holds " : "", content ? content : ""),
            observer_stack(evidence->observer, block->stack));
}

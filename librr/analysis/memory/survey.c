#include "analysis/memory/survey.h"

#include <stdlib.h>

#include "analysis/memory/variable.h"
#include "support/hash.h"

void survey_open(struct survey *survey, struct trace *trace, uint32_t thread_count,
                 const char *variable, const char *tool) {
  *survey = (struct survey){.observer = observer_open(trace, tool),
                            .trace = trace,
                            .variable = variable,
                            .thread_count = thread_count,
                            .threads = allocate(thread_count, sizeof *survey->threads)};
  for (uint32_t i = 0; i < thread_count; i++) survey->threads[i].chosen = NO_BLOCK;
}

void survey_close(struct survey *survey) {
  for (uint32_t i = 0; i < survey->thread_count; i++) {
    free(survey->threads[i].digests.items);
    free(survey->threads[i].sightings.items);
  }
  free(survey->threads);
  observer_close(survey->observer);
}

static void note(struct surveyed_thread *thread, const struct sighting *sighting) {
  const uint64_t block = thread->accesses++ / SURVEY_BLOCK;
  if (block == thread->digests.count) *VECTOR_ADD(&thread->digests) = 0;
  uint64_t *digest = &thread->digests.items[block];
  *digest = (*digest ^ *digest >> 31) * HASH_MULTIPLIER + sighting->digest;
  if (block == thread->chosen) *VECTOR_ADD(&thread->sightings) = *sighting;
}

/* A freed block forgets its writers, since which block the next allocation gets is no matter. */
static bool take(void *context, const struct observation *seen) {
  struct survey *survey = context;
  const struct touch *access = &seen->access;
  if (seen->what != OBSERVED_ACCESS || seen->thread >= survey->thread_count) return true;
  if (access->flags & TOUCH_FREE) {
    writers_set(&survey->writers, seen->address, access->size, 0);
    return true;
  }
  struct surveyed_thread *thread = &survey->threads[seen->thread];
  struct sighting sighting = {
      .id = survey_id(survey, seen, thread->accesses + 1),
      .time = survey->time++,
      .sources = writers_find(&survey->writers, seen->address, access->size)};
  const uint64_t facts[] = {sighting.sources.digest, access->size, access->flags,
                            access->pc % SURVEY_PAGE};
  sighting.digest = hash_bytes(facts, sizeof facts);
  note(thread, &sighting);
  if (access->flags & TOUCH_WRITE)
    writers_set(&survey->writers, seen->address, access->size, sighting.id);
  return true;
}

void survey_reset(struct survey *survey) {
  for (uint32_t i = 0; i < survey->thread_count; i++) {
    struct surveyed_thread *thread = &survey->threads[i];
    thread->accesses = thread->digests.count = thread->sightings.count = 0;
  }
}

bool survey_run(struct survey *survey, struct error *error) {
  survey_reset(survey);
  if (survey->variable) {
    variable_watch(survey->observer, survey->trace, survey->variable);
  } else {
    observer_want_all_accesses(survey->observer);
  }
  const bool whole = observer_run(survey->observer, take, survey, error);
  observer_settings(survey->observer)->quiet = true;
  writers_free(&survey->writers);
  return whole;
}

/* Two runs are the same if each thread makes the same accesses, each after the same writes. The
 * first one that does not, in the order of the first run, is the one that all others follow from.
 * Of the two writes that it came after, one changed places with it: the second run's, unless that
 * came earlier still in the first run. */
#include "analysis/memory.h"
#include "analysis/memory/survey.h"
#include "analysis/memory/variable.h"

/* A thread's first access that differs. It is NULL on a side where the thread stops short of it. */
struct parting_access {
  uint32_t thread;
  const struct sighting *on[SIDES];
};

static bool survey_both(struct survey surveys[SIDES], struct error *error) {
  return survey_run(&surveys[0], error) && survey_run(&surveys[1], error);
}

/* Returns whether any thread differs. */
static bool choose_blocks(struct survey surveys[SIDES]) {
  bool any = false;
  for (uint32_t i = 0; i < surveys[0].thread_count; i++) {
    struct surveyed_thread *a = &surveys[0].threads[i], *b = &surveys[1].threads[i];
    size_t block = 0;
    while (block < a->digests.count && block < b->digests.count &&
           a->digests.items[block] == b->digests.items[block])
      block++;
    if (block == a->digests.count && block == b->digests.count) continue;
    a->chosen = b->chosen = block;
    any = true;
  }
  return any;
}

static struct parting_access parting_of(const struct survey surveys[SIDES], uint32_t thread) {
  struct parting_access parting = {.thread = thread};
  for (size_t at = 0;; at++) {
    for (unsigned side = 0; side < SIDES; side++) {
      const struct surveyed_thread *seen = &surveys[side].threads[thread];
      parting.on[side] = at < seen->sightings.count ? &seen->sightings.items[at] : NULL;
    }
    if (!parting.on[0] || !parting.on[1] || parting.on[0]->digest != parting.on[1]->digest)
      return parting;
  }
}

/* An access that only one run has is a consequence, if anything else differs. */
static uint64_t rank(const struct parting_access *parting) {
  if (parting->on[0] && parting->on[1]) return parting->on[0]->time;
  return parting->on[0] || parting->on[1] ? UINT64_MAX - 1 : UINT64_MAX;
}

static struct parting_access first_parting(const struct survey surveys[SIDES]) {
  struct parting_access first = {0};
  for (uint32_t thread = 0; thread < surveys[0].thread_count; thread++) {
    const struct parting_access parting = parting_of(surveys, thread);
    if (rank(&parting) < rank(&first)) first = parting;
  }
  return first;
}

/* What a last replay looks for: the access, and the write that it came after on each side. */
enum { ACCESS = SIDES, SOUGHT };

struct search {
  struct survey *survey;
  uint64_t ids[SOUGHT]; /* or 0 */
  uint64_t time, times[SOUGHT];
  struct observation found[SOUGHT];
};

static bool take(void *context, const struct observation *seen) {
  struct search *search = context;
  struct survey *survey = search->survey;
  if (seen->what != OBSERVED_ACCESS || seen->thread >= survey->thread_count) return true;
  const uint64_t id = survey_id(survey, seen, ++survey->threads[seen->thread].accesses);
  bool missing = false;
  for (unsigned i = 0; i < SOUGHT; i++) {
    if (search->ids[i] == id) {
      search->found[i] = *seen;
      search->times[i] = ++search->time;
    }
    missing |= search->ids[i] && !search->times[i];
  }
  return missing;
}

static bool look_for(struct search *search, struct error *error) {
  struct survey *survey = search->survey;
  survey_reset(survey);
  for (unsigned i = 0; !survey->variable && i < SOUGHT; i++) {
    const uint64_t number = search->ids[i] % (UINT64_C(1) << ACCESS_NUMBER_BITS);
    if (number)
      observer_want_accesses(survey->observer, (uint32_t)(search->ids[i] >> ACCESS_NUMBER_BITS),
                             number, number);
  }
  if (survey->variable) variable_watch(survey->observer, survey->trace, survey->variable);
  return observer_run(survey->observer, take, search, error);
}

static struct spot spot_of(const struct search *search, unsigned which) {
  const struct observation *seen = &search->found[which];
  const uint64_t id = search->ids[which];
  struct spot spot = {.thread = id ? (uint32_t)(id >> ACCESS_NUMBER_BITS) : NO_THREAD};
  if (!search->times[which]) return spot;
  const bool write = seen->access.flags & TOUCH_WRITE;
  spot.event = (struct event){.kind = write ? EVENT_WRITE : EVENT_READ,
                              .access = write ? ACCESS_WRITE : ACCESS_READ,
                              .count = 1};
  spot.number = seen->access.number;
  spot.stack = stack_copy(observer_stack(search->survey->observer, seen->stack));
  return spot;
}

static void choose_sources(const struct parting_access *parting, uint64_t ids[SOUGHT]) {
  if (!parting->on[0] || !parting->on[1]) return;
  const struct sources *a = &parting->on[0]->sources, *b = &parting->on[1]->sources;
  const bool by_first = a->first != b->first;
  if (!by_first && a->last == b->last) return;
  ids[0] = by_first ? a->first : a->last;
  ids[1] = by_first ? b->first : b->last;
}

/* After a thread has parted, its access of some number is another access on each side. */
static bool is_same_access(const struct observation *a, const struct observation *b) {
  return a->access.pc % SURVEY_PAGE == b->access.pc % SURVEY_PAGE;
}

static bool describe(struct survey surveys[SIDES], const struct parting_access *parting,
                     struct difference *difference, struct error *error) {
  struct search searches[SIDES] = {{.survey = &surveys[0]}, {.survey = &surveys[1]}};
  const unsigned present = parting->on[0] ? 0 : 1;
  /* The sightings last only until the next replay. */
  for (unsigned side = 0; side < SIDES; side++) {
    searches[side].ids[ACCESS] = parting->on[parting->on[side] ? side : present]->id;
    choose_sources(parting, searches[side].ids);
  }
  for (unsigned side = 0; side < SIDES; side++)
    if (!look_for(&searches[side], error)) return false;

  const struct search *first = &searches[0];
  const bool second_came_earlier =
      !first->ids[1] || (first->times[1] && first->times[1] < first->times[ACCESS]);
  const unsigned overtaken = first->ids[0] && second_came_earlier ? 0 : 1;
  if (!is_same_access(&searches[0].found[overtaken], &searches[1].found[overtaken]))
    searches[!overtaken].times[overtaken] = 0;
  difference->parting = PARTING_MEMORY;
  difference->overtaken = overtaken;
  difference->variable =
      observer_name_address(surveys[present].observer, searches[present].found[ACCESS].address);
  for (unsigned side = 0; side < SIDES; side++) {
    difference->at[side] = spot_of(&searches[side], ACCESS);
    difference->rival[side] = spot_of(&searches[side], overtaken);
  }
  return true;
}

bool memory_compare(struct execution sides[SIDES], const char *name, const char *tool,
                    struct difference *difference, struct error *error) {
  const uint32_t a = sides[0].trace->threads, b = sides[1].trace->threads;
  struct survey surveys[SIDES];
  for (unsigned side = 0; side < SIDES; side++)
    survey_open(&surveys[side], sides[side].trace, a > b ? a : b, name, tool);
  bool compared = survey_both(surveys, error);
  if (compared && choose_blocks(surveys) && (compared = survey_both(surveys, error))) {
    const struct parting_access parting = first_parting(surveys);
    compared = parting.on[0] || parting.on[1]
                   ? describe(surveys, &parting, difference, error)
                   : fail(error, "two replays of one trace made different accesses");
  }
  for (unsigned side = 0; side < SIDES; side++) survey_close(&surveys[side]);
  return compared;
}

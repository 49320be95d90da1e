/* A text is a checklist. The other execution's accesses come in order, and each ticks off one of
 * the entries at its object's current version. */
#include <stdlib.h>
#include <string.h>

#include "analysis/diff/accesses.h"
#include "analysis/diff/binding.h"
#include "analysis/diff/compare.h"
#include "analysis/table.h"

/* The entries of one sequence. Those of a version are its reads, by thread, and then its write. */
struct checklist {
  struct sequence_entry *entries; /* NULL if it is not compared; a count is what is left to tick */
  size_t count;
  size_t first, write; /* of the current version; `write` is `count` if it has none */
};

struct comparison {
  struct execution *sides;
  unsigned text; /* the side that is the checklist */
  struct checklist *lists;
  uint32_t *objects;       /* on the other side, by list */
  VECTOR(uint32_t) places; /* the reverse, from 1 */
  struct difference *difference;
};

static int by_thread(const void *left, const void *right) {
  const struct sequence_entry *a = left, *b = right;
  return (a->thread > b->thread) - (a->thread < b->thread);
}

/* Moves to the version that starts at `first`, and gives each of its readers one entry. */
static void start_version(struct checklist *list, size_t first) {
  struct sequence_entry *entries = list->entries;
  list->first = list->write = first;
  while (list->write < list->count && entries[list->write].access == ACCESS_READ) list->write++;
  if (list->write - first < 2) return;
  qsort(entries + first, list->write - first, sizeof *entries, by_thread);
  size_t kept = list->write - 1;
  for (size_t at = kept; at-- > first;) {
    if (entries[at].thread == entries[kept].thread) {
      entries[kept].count += entries[at].count;
    } else {
      entries[--kept] = entries[at];
    }
  }
  list->first = kept;
}

static const struct sequence *sequence_at(const struct execution *side, size_t index) {
  return &side->text->objects.items[index];
}

static void prepare(struct comparison *comparison, size_t index) {
  const struct sequence *sequence = sequence_at(&comparison->sides[comparison->text], index);
  struct checklist *list = &comparison->lists[index];
  list->count = sequence->entries.count;
  list->entries = allocate(list->count, sizeof *list->entries);
  if (list->count)
    memcpy(list->entries, sequence->entries.items, list->count * sizeof *list->entries);
  start_version(list, 0);
  if (comparison->objects[index])
    *TABLE_AT(&comparison->places, comparison->objects[index]) = (uint32_t)index + 1;
}

/* The first entry that is not ticked off, or NULL. */
static const struct sequence_entry *first_left(const struct checklist *list) {
  for (size_t at = list->first; at < list->count; at++)
    if (list->entries[at].count) return &list->entries[at];
  return NULL;
}

static void part(struct comparison *comparison, size_t index, const struct spot *seen) {
  struct difference *difference = comparison->difference;
  const unsigned text = comparison->text;
  const struct sequence_entry *expected = first_left(&comparison->lists[index]);
  difference->parting = PARTING_SEQUENCE;
  difference->object[text] = (uint32_t)index + 1;
  difference->object[!text] = comparison->objects[index];
  if (expected) difference->at[text] = spot_of_entry(expected, (uint32_t)index + 1);
  if (seen) difference->at[!text] = *seen;
  difference->version = difference->at[seen ? !text : text].event.version;
}

/* Returns how many of the spot's accesses were on the list. */
static uint64_t tick(struct checklist *list, const struct spot *seen) {
  if (seen->event.access == ACCESS_READ) {
    const struct sequence_entry key = {.thread = seen->thread};
    struct sequence_entry *entry = bsearch(&key, list->entries + list->first,
                                           list->write - list->first, sizeof key, by_thread);
    if (!entry) return 0;
    const uint64_t ticked = entry->count < seen->event.count ? entry->count : seen->event.count;
    entry->count -= ticked;
    return ticked;
  }
  if (list->write == list->count) return 0;
  const struct sequence_entry *write = &list->entries[list->write];
  if (write->thread != seen->thread || write->reads != seen->event.reads) return 0;
  start_version(list, list->write + 1);
  return 1;
}

static void check(struct comparison *comparison, const struct spot *seen) {
  const uint32_t object = seen->event.object;
  const uint32_t place = object < comparison->places.count ? comparison->places.items[object] : 0;
  if (!place) return;
  struct checklist *list = &comparison->lists[place - 1];
  const uint64_t ticked = tick(list, seen);
  comparison->difference->matched += ticked;
  if (ticked == seen->event.count) return;
  /* Past the last write of a sequence that ends with "...", only its last reads are still due. */
  if (sequence_at(&comparison->sides[comparison->text], place - 1)->open_ended &&
      list->write == list->count && (seen->event.access == ACCESS_READ || !first_left(list)))
    return;
  struct spot extra = *seen;
  extra.event.count -= ticked;
  if (extra.number) extra.number += ticked;
  part(comparison, place - 1, &extra);
}

static bool may_stop_early(const struct comparison *comparison, size_t index) {
  const struct execution *other = &comparison->sides[!comparison->text];
  return other->text ? sequence_at(other, comparison->objects[index] - 1)->open_ended
                     : execution_is_cut(other);
}

static bool walk(struct comparison *comparison, size_t lists, struct error *error) {
  const struct difference *difference = comparison->difference;
  struct accesses accesses;
  accesses_open(&accesses, &comparison->sides[!comparison->text]);
  enum next next = NEXT_END;
  while (!difference->parting && (next = accesses_next(&accesses, error)) == NEXT_FOUND)
    check(comparison, &accesses.spot);
  accesses_close(&accesses);
  for (size_t i = 0; next == NEXT_END && !difference->parting && i < lists; i++)
    if (first_left(&comparison->lists[i]) && !may_stop_early(comparison, i))
      part(comparison, i, NULL);
  return next != NEXT_FAILED;
}

/* Each text is compared only on what it names, so two texts on what both name. Plain variables are
 * left for later. */
static size_t prepare_lists(struct comparison *comparison, size_t lists, const char *only) {
  const struct execution *text = &comparison->sides[comparison->text];
  const struct execution *other = &comparison->sides[!comparison->text];
  size_t prepared = 0;
  for (size_t i = 0; i < lists; i++) {
    const char *name = sequence_at(text, i)->name;
    if (only && strcmp(name, only) != 0) continue;
    if (!comparison->objects[i] && (other->text || execution_has_variable(other, name))) continue;
    prepare(comparison, i);
    prepared++;
  }
  return prepared;
}

bool compare_with_text(struct execution sides[SIDES], const char *object,
                       struct difference *difference, struct error *error) {
  for (unsigned side = 0; object && side < SIDES; side++)
    if (sides[side].text && !execution_find(&sides[side], object))
      return fail(error, "%s has no sequence for an object named %s", sides[side].name, object);
  const unsigned text = sides[1].text != NULL;
  const size_t lists = sides[text].text->objects.count;
  struct comparison comparison = {.sides = sides,
                                  .text = text,
                                  .lists = allocate(lists, sizeof(struct checklist)),
                                  .objects = allocate(lists, sizeof(uint32_t)),
                                  .difference = difference};
  bool compared = bind_sequences(sides[text].text, &sides[!text], comparison.objects, error);
  if (compared) {
    const size_t prepared = prepare_lists(&comparison, lists, object);
    if (!prepared && lists && sides[!text].text && sides[!text].text->objects.count)
      difference->parting = PARTING_DISJOINT;
    compared = walk(&comparison, lists, error);
  }
  for (size_t i = 0; i < lists; i++) free(comparison.lists[i].entries);
  free(comparison.lists);
  free(comparison.objects);
  free(comparison.places.items);
  return compared;
}

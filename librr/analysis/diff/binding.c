#include "analysis/diff/binding.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/census.h"
#include "analysis/diff/compare.h"
#include "analysis/table.h"

/* The ways to match, from the surest. */
enum likeness { BY_LABEL_AND_EVENTS, BY_EVENTS, BY_LABEL, BY_STEM, LIKENESSES };

struct candidate {
  uint64_t label, stem; /* hashes; 0 if there is no such object, or it is taken */
  uint64_t digest;
  uint32_t next; /* that has the same key */
};

struct candidates {
  VECTOR(struct candidate) objects; /* by number */
};

static struct candidate describe(const char *label, uint64_t digest) {
  return (struct candidate){.label = hash_bytes(label, strlen(label)),
                            .stem = hash_bytes(label, label_stem(label, NULL)),
                            .digest = digest};
}

static struct candidate describe_sequence(const struct sequence *sequence) {
  uint64_t digest = 0;
  for (size_t i = 0; i < sequence->entries.count; i++) {
    const struct sequence_entry *entry = &sequence->entries.items[i];
    digest += census_digest(entry->thread, entry->access, entry->version, entry->count);
  }
  return describe(sequence->name, digest);
}

static void offer(struct candidates *candidates, const struct execution *other, uint32_t object,
                  uint64_t digest) {
  char *label = execution_label(other, object);
  *TABLE_AT(&candidates->objects, object) = describe(label, digest);
  free(label);
}

static bool has_numbered_label(const struct sequences *text) {
  for (size_t i = 0; i < text->objects.count; i++)
    if (text->objects.items[i].name[label_stem(text->objects.items[i].name, NULL)]) return true;
  return false;
}

static bool list_candidates(struct candidates *candidates, const struct execution *other,
                            bool with_events, struct error *error) {
  if (other->text) {
    for (size_t i = 0; i < other->text->objects.count; i++)
      *TABLE_AT(&candidates->objects, i + 1) = describe_sequence(&other->text->objects.items[i]);
    return true;
  }
  if (!with_events) {
    const uint64_t limit = trace_object_limit(other->trace);
    for (uint32_t at = 0; (at = trace_next_named(other->trace, at)) && at <= limit;)
      offer(candidates, other, at, 0);
    return true;
  }
  struct census census;
  const bool counted = census_take(&census, other->trace, 0, error);
  for (size_t object = 1; counted && object < census.objects.count; object++)
    if (census.objects.items[object].threads)
      offer(candidates, other, (uint32_t)object, census.objects.items[object].digest);
  census_free(&census);
  return counted;
}

static uint64_t key_of(const struct candidate *candidate, enum likeness likeness) {
  const bool whole_label = likeness == BY_LABEL_AND_EVENTS || likeness == BY_LABEL;
  const uint64_t name = whole_label ? candidate->label : candidate->stem;
  return (likeness <= BY_EVENTS ? name ^ candidate->digest : name) | 1;
}

static void bind_by(enum likeness likeness, const struct candidate *wanted, size_t count,
                    struct candidates *candidates, uint32_t *objects) {
  struct map first = {0};
  for (size_t object = candidates->objects.count; object-- > 1;) {
    struct candidate *candidate = &candidates->objects.items[object];
    if (!candidate->label) continue;
    uint64_t *head = map_at(&first, key_of(candidate, likeness));
    candidate->next = (uint32_t)*head;
    *head = object;
  }
  for (size_t i = 0; i < count; i++) {
    if (objects[i] || !map_get(&first, key_of(&wanted[i], likeness))) continue;
    uint64_t *head = map_at(&first, key_of(&wanted[i], likeness));
    objects[i] = (uint32_t)*head;
    *head = candidates->objects.items[objects[i]].next;
    candidates->objects.items[objects[i]].label = 0;
  }
  map_free(&first);
}

bool bind_sequences(const struct sequences *text, const struct execution *other, uint32_t *objects,
                    struct error *error) {
  const bool numbered = has_numbered_label(text);
  struct candidates candidates = {0};
  const bool listed = list_candidates(&candidates, other, numbered, error);
  struct candidate *wanted = allocate(text->objects.count, sizeof *wanted);
  for (size_t i = 0; i < text->objects.count; i++)
    wanted[i] = describe_sequence(&text->objects.items[i]);
  for (enum likeness likeness = 0; listed && likeness < LIKENESSES; likeness++)
    if (numbered || likeness == BY_LABEL)
      bind_by(likeness, wanted, text->objects.count, &candidates, objects);
  free(wanted);
  free(candidates.objects.items);
  return listed;
}

#include "analysis/labels.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/nearest.h"

#define FOR_EACH_NAMED(object, trace) \
  for (uint32_t object = 0; ((object) = trace_next_named(trace, object));)

size_t label_stem(const char *label, uint64_t *number) {
  const char *mark = strrchr(label, '@');
  const bool numbered = mark && mark[1] > '0' && strspn(mark + 1, "0123456789") == strlen(mark + 1);
  if (number) *number = numbered ? strtoull(mark + 1, NULL, 10) : 0;
  return numbered ? (size_t)(mark - label) : strlen(label);
}

/* Whether a name, such as "@5", would be taken for the label of another object. */
static bool is_taken(const struct map *uses, const char *name) {
  uint64_t number = 0;
  const size_t stem = label_stem(name, &number);
  return number && (!stem || (number > 1 && number <= map_get(uses, hash_bytes(name, stem))));
}

void labels_open(struct labels *labels, const struct trace *trace) {
  *labels = (struct labels){.trace = trace};
  struct map uses = {0};
  FOR_EACH_NAMED(object, trace) {
    const char *name = trace_object_name(trace, object);
    const uint64_t use = ++*map_at(&uses, hash_bytes(name, strlen(name)));
    if (use > 1) *map_at(&labels->suffixes, object) = use;
  }
  FOR_EACH_NAMED(object, trace) {
    if (!map_get(&labels->suffixes, object) && is_taken(&uses, trace_object_name(trace, object)))
      *map_at(&labels->suffixes, object) = 1;
  }
  map_free(&uses);
}

void labels_close(struct labels *labels) {
  map_free(&labels->suffixes);
}

char *label_of(const struct labels *labels, uint32_t object) {
  const char *name = trace_object_name(labels->trace, object);
  if (!name) return format_text("@%" PRIu32, object);
  const uint64_t suffix = map_get(&labels->suffixes, object);
  return suffix ? format_text("%s@%" PRIu64, name, suffix) : copy_text(name);
}

uint32_t labels_find(const struct labels *labels, const char *label) {
  uint64_t number = 0;
  const size_t stem = label_stem(label, &number);
  if (!stem)
    return number <= UINT32_MAX && !trace_object_name(labels->trace, (uint32_t)number)
               ? (uint32_t)number
               : 0;
  FOR_EACH_NAMED(object, labels->trace) {
    const char *name = trace_object_name(labels->trace, object);
    const uint64_t suffix = map_get(&labels->suffixes, object);
    if (suffix ? suffix == number && !strncmp(name, label, stem) && !name[stem]
               : !strcmp(name, label))
      return object;
  }
  return 0;
}

bool labels_fail_unknown(const struct labels *labels, const char *label, struct error *error) {
  struct nearest nearest = {.wanted = label};
  FOR_EACH_NAMED(object, labels->trace) {
    const char *name = trace_object_name(labels->trace, object);
    if (strcmp(name, label) != 0) nearest_offer(&nearest, name);
  }
  if (nearest.best)
    return fail(error, "%s has no events on an object named %s (did you mean %s?)",
                labels->trace->name, label, nearest.best);
  return fail(error, "%s has no events on an object named %s", labels->trace->name, label);
}

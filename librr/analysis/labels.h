/* What the tools call a trace's objects. Each has a label of its own: its name, "name@2" for the
 * second object of one name, or "@17" for object 17 if it has no name. */
#ifndef LIBRR_ANALYSIS_LABELS_H
#define LIBRR_ANALYSIS_LABELS_H

#include "support/map.h"
#include "trace/reader.h"

struct labels {
  const struct trace *trace;
  struct map suffixes; /* by object, for those whose name alone is not enough */
};

void labels_open(struct labels *labels, const struct trace *trace);
void labels_close(struct labels *labels);

/* The caller frees it. */
char *label_of(const struct labels *labels, uint32_t object) __attribute__((returns_nonnull));

/* The object with that label, or 0. The trace may have no event on an object "@N". */
uint32_t labels_find(const struct labels *labels, const char *label);

/* Fails with the news that there is no such object, and the nearest label if one is near. */
bool labels_fail_unknown(const struct labels *labels, const char *label, struct error *error);

/* The length of a label without its "@N", and N (or 0) in `number`, which may be NULL. */
size_t label_stem(const char *label, uint64_t *number);

#endif

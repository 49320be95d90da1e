/* Recording a scenario, and reading what rrcheck says of it. */
#ifndef LIBRR_TESTS_CHECK_FINDINGS_H
#define LIBRR_TESTS_CHECK_FINDINGS_H

#include <jansson.h>

#include "harness/harness.h"

struct checked {
  struct result run; /* of rrcheck --json */
  json_t *findings;
};

/* Leaves the trace in "t". `mode` is an option for rrtrace, or NULL. */
struct checked check_scenario(const char *program, const char *scenario, const char *mode);
struct checked check_file(const char *trace);

/* The kinds of the findings, with a space after each. */
const char *kinds_of(const struct checked *checked);

/* A string in the first finding, by a path such as "stacks/1/frames/0/function". */
const char *text_at(const struct checked *checked, const char *path);

#endif

/* Running rrexplore and reading its JSON. */
#ifndef LIBRR_TESTS_EXPLORE_EXPLORE_H
#define LIBRR_TESTS_EXPLORE_EXPLORE_H

#include <jansson.h>

#include "harness/harness.h"

struct explored {
  struct result result;
  json_t *json;
};

/* Runs `rrexplore --json -o found.zst --seed 1 ARGUMENTS...`. A later --seed wins. */
struct explored explore_with(struct job job);
#define EXPLORE(...) (explore_with((struct job){.argv = ARGS(__VA_ARGS__)}))

json_int_t number_in(struct explored explored, const char *key);
bool flag_in(struct explored explored, const char *key);

/* The exit status must fit the verdict. */
void assert_verdict(struct explored explored, const char *verdict);

/* Every replay of found.zst must end with the status that the search gave. */
void assert_find_replays(struct explored explored);

/* `quick`, or `thorough` if LIBRR_SOAK is set. */
int effort(int quick, int thorough);
const char *effort_text(int quick, int thorough);

#endif

#include "explore/explore.h"

#include <stdlib.h>

#include "support/memory.h"

struct explored explore_with(struct job job) {
  job.argv =
      join_args(ARGS(tool_path("rrexplore"), "--json", "-o", "found.zst", "--seed", "1"), job.argv);
  job.guard_seconds = effort(120, 900);
  struct explored explored = {.result = run_job(job)};
  explored.json = json_loads(explored.result.out, 0, NULL);
  cr_assert(json_is_object(explored.json), "expected one JSON object\n%s", explored.result.report);
  return explored;
}

json_int_t number_in(struct explored explored, const char *key) {
  const json_t *value = json_object_get(explored.json, key);
  cr_assert(json_is_integer(value), "expected a number for %s\n%s", key, explored.result.report);
  return json_integer_value(value);
}

bool flag_in(struct explored explored, const char *key) {
  const json_t *value = json_object_get(explored.json, key);
  cr_assert(json_is_boolean(value), "expected a flag for %s\n%s", key, explored.result.report);
  return json_is_true(value);
}

void assert_verdict(struct explored explored, const char *verdict) {
  const char *given = json_string_value(json_object_get(explored.json, "verdict"));
  cr_assert(given && !strcmp(given, verdict), "expected %s\n%s", verdict, explored.result.report);
  assert_status(explored.result, strcmp(verdict, "ok") != 0);
}

void assert_find_replays(struct explored explored) {
  cr_assert(flag_in(explored, "replays"), "%s", explored.result.report);
  for (int replay = 0; replay < effort(1, 100); replay++) {
    struct result result =
        RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "found.zst"), .cores = 1 + replay % 2);
    assert_status(result, (int)number_in(explored, "status"));
    result_free(&result);
  }
}

int effort(int quick, int thorough) {
  return getenv("LIBRR_SOAK") ? thorough : quick;
}

const char *effort_text(int quick, int thorough) {
  return format_text("%d", effort(quick, thorough));
}

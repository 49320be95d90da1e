#include "exhaustive/exhaust.h"

#include <jansson.h>
#include <stdlib.h>

struct result exhaust(const char *const *options, const char *const *command) {
  const char *const *tool =
      ARGS(tool_path("rrexplore"), "--exhaustive", "--json", "-o", "found.zst");
  return RUN_JOB(.argv = join_args(join_args(tool, options), command));
}

static json_t *field(struct result search, const char *name) {
  json_t *value = json_object_get(json_loads(search.out, 0, NULL), name);
  cr_assert_not_null(value, "no field %s\n%s", name, search.report);
  return value;
}

long field_number(struct result search, const char *name) {
  const json_t *value = field(search, name);
  return json_is_integer(value) ? (long)json_integer_value(value) : json_is_true(value);
}

void assert_complete(struct result search) {
  assert_status(search, 0);
  cr_assert(field_number(search, "complete"), "not complete\n%s", search.report);
}

void assert_finds(struct result search, const char *verdict, int status) {
  assert_status(search, 1);
  cr_assert_str_eq(json_string_value(field(search, "verdict")), verdict, "%s", search.report);
  for (int time = 0; time < (getenv("LIBRR_SOAK") ? 100 : 1); time++) {
    const struct result replay = RUN(tool_path("rrreplay"), "found.zst");
    assert_status(replay, status);
    if (status == 124) assert_stderr_has(replay, verdict);
  }
}

#include "check/findings.h"

#include <stdlib.h>

#include "support/memory.h"

struct checked check_file(const char *trace) {
  struct checked checked = {.run = RUN(tool_path("rrcheck"), "--json", trace)};
  checked.findings = json_object_get(json_loads(checked.run.out, 0, NULL), "findings");
  cr_assert(json_is_array(checked.findings), "%s", checked.run.report);
  assert_status(checked.run, json_array_size(checked.findings) > 0);
  return checked;
}

struct checked check_scenario(const char *program, const char *scenario, const char *mode) {
  const struct result recorded =
      RUN(tool_path("rrtrace"), "-o", "t", mode ? mode : "--timeout=60", program, scenario);
  cr_assert(recorded.status < 125 || recorded.status > 128, "%s", recorded.report);
  return check_file("t");
}

const char *kinds_of(const struct checked *checked) {
  const char *kinds = "";
  for (size_t i = 0; i < json_array_size(checked->findings); i++) {
    const json_t *kind = json_object_get(json_array_get(checked->findings, i), "kind");
    kinds = format_text("%s%s ", kinds, json_string_value(kind));
  }
  return kinds;
}

const char *text_at(const struct checked *checked, const char *path) {
  const json_t *value = json_array_get(checked->findings, 0);
  char *rest = copy_text(path);
  for (const char *step = NULL; (step = strsep(&rest, "/"));)
    value = json_is_array(value) ? json_array_get(value, strtoul(step, NULL, 10))
                                 : json_object_get(value, step);
  cr_assert(json_is_string(value), "no %s\n%s", path, checked->run.report);
  return json_string_value(value);
}

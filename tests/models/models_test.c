/* Spin checks each model of a protocol. It must also find the fault in each variant that a BREAK_
 * macro selects, which shows that the model can tell. */
#include <criterion/parameterized.h>
#include <dirent.h>
#include <stdio.h>

#include "harness/harness.h"
#include "support/memory.h"

struct model {
  char file[64];
};

ParameterizedTestParameters(models, hold_and_can_fail) {
  static struct model models[32];
  size_t count = 0;
  DIR *folder = opendir(source_path("tests/models"));
  for (const struct dirent *entry = NULL; folder && count < 32 && (entry = readdir(folder));)
    if (strstr(entry->d_name, ".pml"))
      snprintf(models[count++].file, sizeof models->file, "%s", entry->d_name);
  if (folder) closedir(folder);
  return cr_make_param_array(struct model, models, count);
}

static struct result verify(const char *path, const char *variant) {
  assert_status(RUN("spin", format_text("-D%s", variant), "-a", path), 0);
  assert_status(RUN("cc", "-O0", "-w", "-DSAFETY", "-DNOREDUCE", "pan.c", "-o", "pan"), 0);
  /* Where processes are killed, the model itself says what counts as a hang. */
  return RUN("./pan", "-n", "-w20", strstr(read_file(path, NULL), "provided") ? "-E" : "-n");
}

ParameterizedTest(const struct model *model, models, hold_and_can_fail) {
  const char *path = source_path(format_text("tests/models/%s", model->file));
  const struct result sound = verify(path, "SOUND");
  assert_stdout_has(sound, "errors: 0");
  assert_stdout_lacks(sound, "too small");
  const char *text = strstr(read_file(path, NULL), "def BREAK_");
  cr_assert(text, "%s has no broken variant", path);
  for (; text; text = strstr(text + 1, "def BREAK_")) {
    const char *name = text + strlen("def ");
    assert_stdout_has(verify(path, format_text("%.*s", (int)strcspn(name, "\n"), name)),
                      "errors: 1");
  }
}

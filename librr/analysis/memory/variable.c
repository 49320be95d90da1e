#include "analysis/memory/variable.h"

#include <stdlib.h>
#include <unistd.h>

#include "analysis/memory.h"
#include "launch/program.h"
#include "launch/rerun.h"
#include "launch/symbols.h"

/* The program may have moved along with its project. */
static char *present_path(const struct trace *trace, const struct module *module) {
  struct command command;
  struct error error;
  if (!module->is_program || access(module->path, R_OK) == 0 ||
      rerun_prepare(trace, NULL, "", NULL, &command, &error) != 0)
    return copy_text(module->path);
  char *path = realpath(command.path, NULL);
  program_release(&command);
  return path ? path : copy_text(module->path);
}

bool variable_watch(struct observer *observer, const struct trace *trace, const char *name) {
  struct symbols *symbols = symbols_open();
  bool found = false;
  for (size_t i = 0; !found && i < trace->modules.count; i++) {
    if (!trace->modules.items[i].code_digest) continue;
    char *path = present_path(trace, &trace->modules.items[i]);
    uint64_t offset = 0, size = 0;
    found = symbols_find_variable(symbols, path, name, &offset, &size);
    if (found && observer) observer_want_variable(observer, path, offset, size);
    free(path);
  }
  symbols_close(symbols);
  return found;
}

bool memory_has_variable(struct trace *trace, const char *name) {
  return variable_watch(NULL, trace, name);
}

#include "launch/rerun.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/instrumented.h"
#include "launch/spawn.h"
#include "support/text.h"

static char *current_directory(void) {
  char *directory = getcwd(NULL, 0);
  return directory ? directory : copy_text("/");
}

/* A project that has moved has its program at the same place below the current folder. */
static char *find_program(const struct command *recorded, const char *here) {
  const size_t length = strlen(recorded->directory);
  if (access(recorded->path, F_OK) != 0 && !strncmp(recorded->path, recorded->directory, length) &&
      recorded->path[length] == '/') {
    char *moved = format_text("%s%s", here, recorded->path + length);
    if (access(moved, X_OK) == 0) return moved;
    free(moved);
  }
  return copy_text(recorded->path);
}

static int take_recorded(const struct command *recorded, struct command *command,
                         struct error *error) {
  char *here = current_directory();
  *command = (struct command){.path = find_program(recorded, here),
                              .directory = here,
                              .arguments = recorded->arguments,
                              .environment = environ};
  if (strcmp(command->path, recorded->path) == 0 && access(recorded->directory, X_OK) == 0) {
    free(here);
    command->directory = copy_text(recorded->directory);
  }
  struct error cause;
  const int status = program_check(command->path, &cause);
  if (!status) return 0;
  fail(error, "%s%s", cause.message,
       status == STATUS_NOT_FOUND ? "; if it has moved, name it after --" : "");
  program_release(command);
  return status;
}

static void announce(const struct command *command, const char *tool, FILE *messages) {
  fprintf(messages, "%s: running ", tool);
  print_shell_word(messages, command->path);
  if (command->arguments[0] && command->arguments[1]) {
    fputc(' ', messages);
    print_shell_command(messages, command->arguments + 1);
  }
  char *here = current_directory();
  if (strcmp(here, command->directory) != 0) {
    fputs(" in ", messages);
    print_shell_word(messages, command->directory);
  }
  free(here);
  fputc('\n', messages);
}

int rerun_prepare(const struct trace *trace, char **arguments, const char *tool, FILE *messages,
                  struct command *command, struct error *error) {
  const struct command *recorded = &trace->command;
  if (recorded->edition > EDITION_LATEST) {
    fail(error, "%s was recorded by a newer librr, which is needed to replay it", trace->name);
    return STATUS_TROUBLE;
  }
  const int status = arguments ? program_resolve(arguments, command, error)
                               : take_recorded(recorded, command, error);
  if (status) return status;
  if (!instrumented_program_fits(trace, command->path, error)) {
    program_release(command);
    return STATUS_DIVERGED;
  }
  if (recorded->environment) command->environment = recorded->environment;
  command->stack_limit = recorded->stack_limit;
  command->seed = recorded->seed;
  command->layovers = recorded->layovers;
  command->flags = recorded->flags & ~(uint64_t)(TRACE_CHAOS | TRACE_FIXED_LAYOUT);
  if (spawn_can_fix_layout()) command->flags |= TRACE_FIXED_LAYOUT;
  if (messages) announce(command, tool, messages);
  return 0;
}

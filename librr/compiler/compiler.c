#include "compiler/compiler.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STATUS_UNUSABLE = 126, STATUS_MISSING = 127 };

static const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

/* A user may have made `cc` a link to rrcc. */
static bool is_ours(const char *path) {
  char *real = realpath(path, NULL);
  const char *name = base_name(real ? real : path);
  const bool ours = strcmp(name, "rrcc") == 0 || strcmp(name, "rrc++") == 0;
  free(real);
  return ours;
}

static bool is_usable(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0 &&
         !is_ours(path);
}

static char *locate(const char *name) {
  if (strchr(name, '/')) return is_usable(name) ? copy_text(name) : NULL;
  const char *folders = getenv("PATH");
  for (folders = folders ? folders : "/usr/local/bin:/usr/bin:/bin";;) {
    const int length = (int)strcspn(folders, ":");
    char *path = format_text("%.*s/%s", length ? length : 1, length ? folders : ".", name);
    if (is_usable(path)) return path;
    free(path);
    if (!folders[length]) return NULL;
    folders += length + 1;
  }
}

/* Only an executable's own name is trusted, since that saves a process for every file. */
static bool family_by_name(const struct words *command, enum family *family) {
  char *real = command->list.count == 1 ? realpath(command->list.items[0], NULL) : NULL;
  const char *name = real ? base_name(real) : "";
  const bool clang = strstr(name, "clang"), gcc = strstr(name, "gcc") || strstr(name, "g++");
  free(real);
  *family = clang ? FAMILY_CLANG : FAMILY_GCC;
  return clang || gcc;
}

static FILE *start_listing_macros(const struct words *command, pid_t *process) {
  static char *const listing[] = {"-dM", "-E", "-x", "c", "/dev/null", NULL};
  char **arguments =
      allocate(command->list.count + sizeof listing / sizeof *listing, sizeof(char *));
  memcpy(mempcpy(arguments, command->list.items, command->list.count * sizeof(char *)), listing,
         sizeof listing);
  int ends[2] = {-1, -1};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const bool started = pipe2(ends, O_CLOEXEC) == 0 &&
                       posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) == 0 &&
                       posix_spawn(process, arguments[0], &actions, NULL, arguments, environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  free(arguments);
  close(ends[1]);
  if (!started) close(ends[0]);
  return started ? fdopen(ends[0], "r") : NULL;
}

static bool family_by_macros(const struct words *command, enum family *family) {
  pid_t process = 0;
  FILE *macros = start_listing_macros(command, &process);
  if (!macros) return false;
  bool clang = false, gcc = false;
  for (char line[256]; fgets(line, sizeof line, macros);) {
    clang |= strstr(line, "#define __clang__ ") == line;
    gcc |= strstr(line, "#define __GNUC__ ") == line;
  }
  fclose(macros);
  waitpid(process, NULL, 0);
  *family = clang ? FAMILY_CLANG : FAMILY_GCC;
  return clang || gcc;
}

int compiler_find(const char *variable, const char *fallback, struct compiler *compiler,
                  struct error *error) {
  const char *setting = getenv(variable);
  struct words *command = &compiler->command;
  *command = (struct words){0};
  if (setting && is_usable(setting) && strchr(setting, '/')) {
    *VECTOR_ADD(&command->list) = copy_text(setting); /* a path may have spaces */
  } else if (setting) {
    response_split(command, setting);
  }
  if (!command->list.count) response_split(command, fallback);
  char *name = command->list.items[0], *path = locate(name);
  bool names_us = !path && is_ours(name);
  for (size_t i = 1; i < command->list.count; i++) names_us |= is_ours(command->list.items[i]);
  if (names_us) {
    fail(error, "%s must name the real compiler, gcc or clang, and not this command", variable);
    free(path);
    return STATUS_UNUSABLE;
  }
  if (!path) {
    fail(error, "%s: compiler not found; %s says which gcc or clang to use", name, variable);
    return STATUS_MISSING;
  }
  command->list.items[0] = path;
  free(name);
  if (family_by_name(command, &compiler->family) || family_by_macros(command, &compiler->family))
    return 0;
  fail(error, "%s does not work as gcc or clang; %s says which compiler to use", path, variable);
  return STATUS_UNUSABLE;
}

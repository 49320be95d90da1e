#include "launch/program.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_file(const char *path, int permission) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, permission) == 0;
}

static char *search_path(const char *name, int permission) {
  const char *folders = getenv("PATH");
  if (!folders) folders = "/usr/local/bin:/usr/bin:/bin";
  for (;;) {
    const int length = (int)strcspn(folders, ":");
    char *path = length ? format_text("%.*s/%s", length, folders, name) : copy_text(name);
    if (is_file(path, permission)) return path;
    free(path);
    if (!folders[length]) return NULL;
    folders += length + 1;
  }
}

static char *locate(const char *name) {
  if (strchr(name, '/')) return copy_text(name);
  char *path = search_path(name, X_OK);
  return path ? path : search_path(name, F_OK);
}

int program_resolve(char **arguments, struct command *command, struct error *error) {
  const char *name = arguments[0];
  char *path = locate(name);
  if (!path) {
    const bool here = is_file(name, X_OK);
    fail(error, "%s: command not found%s%s", name, here ? "; the one in this folder is ./" : "",
         here ? name : "");
    return STATUS_NOT_FOUND;
  }
  char *directory = getcwd(NULL, 0);
  if (!directory) directory = copy_text("/");
  const char *relative = strncmp(path, "./", 2) == 0 ? path + 2 : path;
  struct rlimit stack = {0};
  getrlimit(RLIMIT_STACK, &stack);
  *command = (struct command){
      .path = path[0] == '/' ? copy_text(path) : format_text("%s/%s", directory, relative),
      .directory = directory,
      .arguments = arguments,
      .environment = environ,
      .stack_limit = stack.rlim_cur};
  const int status = program_check(path, error);
  free(path);
  if (status) program_release(command);
  return status;
}

void program_release(struct command *command) {
  free(command->path);
  free(command->directory);
  command->path = command->directory = NULL;
}

static bool has_interpreter(int file, const Elf64_Ehdr *header) {
  for (unsigned i = 0; i < header->e_phnum; i++) {
    Elf64_Phdr segment;
    const off_t at = (off_t)(header->e_phoff + (uint64_t)i * header->e_phentsize);
    /* The kernel has a better word for a broken file. */
    if (pread(file, &segment, sizeof segment, at) != sizeof segment) return true;
    if (segment.p_type == PT_INTERP) return true;
  }
  return header->e_type != ET_EXEC && header->e_type != ET_DYN;
}

/* Why a preload would not reach this executable, or NULL. A script gets its answer at run time. */
static const char *obstacle(const char *path, const struct stat *status) {
  if ((status->st_mode & S_ISUID && status->st_uid != geteuid()) ||
      (status->st_mode & S_ISGID && status->st_gid != getegid()))
    return "is set-user-ID or set-group-ID, so it ignores the preloaded runtime; run a plain copy";
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return NULL;
  Elf64_Ehdr header;
  const char *reason = NULL;
  if (read(file, &header, sizeof header) == sizeof header &&
      memcmp(header.e_ident, ELFMAG, SELFMAG) == 0) {
    if (header.e_ident[EI_CLASS] != ELFCLASS64) {
      reason = "is a 32-bit program, which the 64-bit runtime cannot be preloaded into";
    } else if (!has_interpreter(file, &header)) {
      reason = "is statically linked, so it ignores the preloaded runtime; link it without -static";
    }
  }
  close(file);
  return reason;
}

int program_check(const char *path, struct error *error) {
  struct stat status;
  if (stat(path, &status) != 0) {
    const int cause = errno;
    const bool missing = cause == ENOENT || cause == ENOTDIR;
    fail(error, "%s: %s%s", path, missing ? "program not found: " : "", strerror(cause));
    return missing ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
  }
  if (!is_file(path, X_OK)) {
    fail(
        error, "cannot run %s: %s", path,
        S_ISDIR(status.st_mode) ? "it is a directory" : "it is not executable (permission denied)");
    return STATUS_CANNOT_RUN;
  }
  const char *reason = obstacle(path, &status);
  if (!reason) return 0;
  fail(error, "%s %s", path, reason);
  return STATUS_TROUBLE;
}

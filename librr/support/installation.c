#include "support/installation.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

static char *library_folder;

void installation_set_library_folder(const char *folder) {
  free(library_folder);
  library_folder = copy_text(folder);
}

char *installation_file(const char *name, struct error *error) {
  if (!library_folder) {
    char *tool = realpath("/proc/self/exe", NULL);
    library_folder = format_text("%s/" LIBRR_LIBDIR_FROM_BIN, dirname(tool));
    free(tool);
  }
  char *path = format_text("%s/%s", library_folder, name);
  char *real = realpath(path, NULL);
  if (!real) fail(error, "the installation is incomplete: %s: %s", path, strerror(errno));
  free(path);
  return real;
}

#include <fcntl.h>

#include "intercept/intercept.h"

/* A line of /proc/self/maps starts "start-end rwxs". */
struct line {
  uint64_t bounds[2];
  uint32_t field, column;
};

/* Returns true at the letter that says whether the mapping is shared. */
static bool parse(struct line *line, char letter) {
  enum { PERMISSIONS = 2, SHARING_COLUMN = 3 };
  if (letter == '\n') {
    *line = (struct line){0};
  } else if (line->field == PERMISSIONS) {
    return line->column++ == SHARING_COLUMN;
  } else if (letter == '-' || letter == ' ') {
    line->field++;
  } else {
    const int digit = letter <= '9' ? letter - '0' : letter - 'a' + 10;
    line->bounds[line->field] = line->bounds[line->field] << 4 | (uint64_t)digit;
  }
  return false;
}

bool is_in_shared_memory(const void *object) {
  const uintptr_t address = (uintptr_t)object;
  const long maps = SYSCALL(SYS_openat, AT_FDCWD, "/proc/self/maps", O_RDONLY | O_CLOEXEC);
  bool shared = true, found = false; /* in doubt, libc's version is the safe one */
  struct line line = {0};
  char text[1024] = {0};
  for (long size = 0; !found && (size = SYSCALL(SYS_read, maps, text, sizeof text)) > 0;) {
    for (long i = 0; i < size && !found; i++) {
      found = parse(&line, text[i]) && line.bounds[0] <= address && address < line.bounds[1];
      if (found) shared = text[i] == 's';
    }
  }
  SYSCALL(SYS_close, maps);
  if (shared) runtime_note_gap(GAP_SHARED_MEMORY);
  return shared;
}

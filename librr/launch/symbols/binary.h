/* An executable or library, with its separate debug file if this machine has one. The search for
 * that file is our own, because the one in libdwfl may ask a debuginfod server. */
#ifndef LIBRR_LAUNCH_SYMBOLS_BINARY_H
#define LIBRR_LAUNCH_SYMBOLS_BINARY_H

#include <elfutils/libdw.h>
#include <stdbool.h>

#include "launch/symbols/spans.h"

struct elf_file {
  Elf *elf; /* NULL if it is not open */
  int descriptor;
};

struct binary {
  struct elf_file own, debug;
  Dwarf *dwarf; /* or NULL */
};

/* What cannot be read gives a binary with no symbols and no units. */
void binary_open(struct binary *binary, const char *path);
void binary_close(struct binary *binary);

/* The symbols of `type` (STT_FUNC or STT_OBJECT), sorted. The caller frees the items. */
struct spans binary_symbols(const struct binary *binary, int type);

/* Steps through the compilation units. Start with all zero. */
struct unit_cursor {
  Dwarf_CU *handle;
  Dwarf_Die unit;     /* has the ranges and the lines */
  Dwarf_Die contents; /* the same entry, unless -gsplit-dwarf moved the rest to a .dwo file */
};
bool binary_next_unit(const struct binary *binary, struct unit_cursor *cursor);

#endif

/* Walking the tree of DWARF entries. */
#ifndef LIBRR_LAUNCH_SYMBOLS_ENTRIES_H
#define LIBRR_LAUNCH_SYMBOLS_ENTRIES_H

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <stdbool.h>
#include <stdint.h>

/* Calls `visit` for every entry with `tag` that lies in a namespace or a function below `scope`. */
typedef void entry_visitor(Dwarf_Die *entry, void *context);
void visit_entries(Dwarf_Die *scope, int tag, entry_visitor *visit, void *context);

/* Entries that nest deeper than this, which only a damaged file has, are left out. */
enum { DEEPEST_ENTRY = 200 };

static inline bool first_child(Dwarf_Die *parent, Dwarf_Die *child) {
  return dwarf_child(parent, child) == 0;
}

static inline bool next_sibling(Dwarf_Die *entry) {
  return dwarf_siblingof(entry, entry) == 0;
}

/* The value of a constant attribute, or `otherwise`. */
uint64_t entry_number(Dwarf_Die *entry, unsigned attribute, uint64_t otherwise);

/* The type of a variable, member, array or typedef. `type` may be `entry`. */
bool entry_type(Dwarf_Die *entry, Dwarf_Die *type);

#endif

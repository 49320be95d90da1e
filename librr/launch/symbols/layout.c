/* Reads layouts from DWARF. */
#include "launch/symbols/layout.h"

#include <fnmatch.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "launch/symbols/entries.h"

struct known_type {
  uintptr_t entry;
  const struct layout *layout;
};

static const struct layout unknown = {.kind = LAYOUT_PLAIN};

static const struct layout *layout_of(struct layouts *layouts, Dwarf_Die *entry, int depth);

static bool matches_any(const char *name, const char *const *patterns) {
  for (; name && *patterns; patterns++)
    if (fnmatch(*patterns, name, 0) == 0) return true;
  return false;
}

/* std::mutex and its kin need no row: each is one of these behind a hidden member. */
static bool is_whole_type(const char *name) {
  static const char *const names[] = {"rr_object", "pthread_*_t", "sem_t", "mtx_t",
                                      "cnd_t",     "once_flag",   NULL};
  return matches_any(name, names);
}

/* The members of the C and C++ libraries' types, which mean nothing to the program's author. */
static bool is_hidden_member(const char *name) {
  static const char *const names[] = {"__*", "_M_*", NULL};
  return matches_any(name, names);
}

/* The storage of std::array, in libstdc++ and in libc++. */
static bool is_array_storage(const char *name) {
  static const char *const names[] = {"_M_elems", "__elems_", NULL};
  return matches_any(name, names);
}

static struct layout *add_layout(struct layouts *layouts, enum layout_kind kind, uint64_t size) {
  struct layout *layout = allocate(1, sizeof *layout);
  layout->kind = kind;
  layout->size = size;
  *VECTOR_ADD(&layouts->all) = layout;
  return layout;
}

static uint64_t type_size(Dwarf_Die *type) {
  Dwarf_Word size = 0;
  return dwarf_aggregate_size(type, &size) == 0 ? size : 0;
}

/* One entry holds all dimensions of an array, outermost first. */
static const struct layout *read_dimensions(struct layouts *layouts, Dwarf_Die *dimension,
                                            const struct layout *element, int depth) {
  const uint64_t count = entry_number(dimension, DW_AT_count,
                                      entry_number(dimension, DW_AT_upper_bound, UINT64_MAX) + 1);
  if (depth < DEEPEST_ENTRY && next_sibling(dimension))
    element = read_dimensions(layouts, dimension, element, depth + 1);
  struct layout *array = add_layout(layouts, LAYOUT_ARRAY, count * element->size);
  array->element = element;
  return array;
}

static void read_member(struct layouts *layouts, struct layout *parent, Dwarf_Die *entry,
                        int depth) {
  /* Static members, bit-fields and virtual bases have no byte offset of their own. */
  const uint64_t offset = entry_number(entry, DW_AT_data_member_location,
                                       parent->kind == LAYOUT_UNION ? 0 : UINT64_MAX);
  if (offset == UINT64_MAX || dwarf_hasattr(entry, DW_AT_declaration)) return;

  const char *name = dwarf_diename(entry);
  if (name && strcmp(name, "rr_guard") == 0) parent->kind = LAYOUT_WHOLE;
  const bool is_storage = is_array_storage(name), is_hidden = !is_storage && is_hidden_member(name);
  const struct layout *layout = layout_of(layouts, entry, depth);
  if (is_hidden && (layout->kind != LAYOUT_WHOLE || layout->size != parent->size)) return;
  *VECTOR_ADD(&parent->members) = (struct member){
      .name = is_storage || is_hidden ? NULL : name,
      .is_base = dwarf_tag(entry) == DW_TAG_inheritance,
      .offset = offset,
      .layout = layout,
  };
}

static const struct layout *read_members(struct layouts *layouts, Dwarf_Die *type,
                                         enum layout_kind kind, int depth) {
  struct layout *layout = add_layout(layouts, kind, type_size(type));
  Dwarf_Die entry;
  for (bool more = first_child(type, &entry); more; more = next_sibling(&entry)) {
    const int tag = dwarf_tag(&entry);
    if (tag == DW_TAG_member || tag == DW_TAG_inheritance)
      read_member(layouts, layout, &entry, depth);
  }
  return layout;
}

static const struct layout *read_type(struct layouts *layouts, Dwarf_Die *type, int depth) {
  if (is_whole_type(dwarf_diename(type))) return add_layout(layouts, LAYOUT_WHOLE, type_size(type));
  Dwarf_Die dimension;
  switch (dwarf_tag(type)) {
    case DW_TAG_typedef:
    case DW_TAG_const_type:
    case DW_TAG_volatile_type:
    case DW_TAG_atomic_type: return layout_of(layouts, type, depth);
    case DW_TAG_structure_type:
    case DW_TAG_class_type: return read_members(layouts, type, LAYOUT_STRUCT, depth);
    case DW_TAG_union_type: return read_members(layouts, type, LAYOUT_UNION, depth);
    case DW_TAG_array_type:
      if (!first_child(type, &dimension)) return &unknown;
      return read_dimensions(layouts, &dimension, layout_of(layouts, type, depth), depth);
    default: return add_layout(layouts, LAYOUT_PLAIN, type_size(type));
  }
}

static int compare_types(const void *left, const void *right) {
  const struct known_type *a = left, *b = right;
  return (a->entry > b->entry) - (a->entry < b->entry);
}

/* The layout of the type that `entry` refers to. A type counts as unknown while it is being read,
 * so even a damaged file yields no layout that contains itself. */
static const struct layout *layout_of(struct layouts *layouts, Dwarf_Die *entry, int depth) {
  Dwarf_Die type;
  if (depth >= DEEPEST_ENTRY || !entry_type(entry, &type)) return &unknown;
  const struct known_type key = {(uintptr_t)type.addr, &unknown};
  struct known_type *const *found = tfind(&key, &layouts->by_entry, compare_types);
  if (found) return (*found)->layout;

  struct known_type *known = allocate(1, sizeof *known);
  *known = key;
  if (!tsearch(known, &layouts->by_entry, compare_types)) out_of_memory();
  known->layout = read_type(layouts, &type, depth + 1);
  return known->layout;
}

const struct layout *layout_of_variable(struct layouts *layouts, Dwarf_Die *variable) {
  return layout_of(layouts, variable, 0);
}

void layouts_free(struct layouts *layouts) {
  tdestroy(layouts->by_entry, free);
  for (size_t i = 0; i < layouts->all.count; i++) {
    free(layouts->all.items[i]->members.items);
    free(layouts->all.items[i]);
  }
  free(layouts->all.items);
}

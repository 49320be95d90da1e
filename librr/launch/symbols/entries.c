#include "launch/symbols/entries.h"

struct walk {
  int tag;
  entry_visitor *visit;
  void *context;
};

/* Types make up most of a C++ unit. Only those local to a function, such as lambdas, hold
 * definitions, so the others are stepped over. */
static bool may_hold_definitions(int tag, bool in_function) {
  switch (tag) {
    case DW_TAG_namespace:
    case DW_TAG_subprogram:
    case DW_TAG_inlined_subroutine:
    case DW_TAG_lexical_block: return true;
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
    case DW_TAG_union_type: return in_function;
    default: return false;
  }
}

static void walk_scope(const struct walk *walk, Dwarf_Die *scope, bool in_function, int depth) {
  Dwarf_Die entry;
  for (bool more = first_child(scope, &entry); more; more = next_sibling(&entry)) {
    const int tag = dwarf_tag(&entry);
    if (tag == walk->tag) walk->visit(&entry, walk->context);
    if (depth < DEEPEST_ENTRY && may_hold_definitions(tag, in_function))
      walk_scope(walk, &entry, in_function || tag == DW_TAG_subprogram, depth + 1);
  }
}

void visit_entries(Dwarf_Die *scope, int tag, entry_visitor *visit, void *context) {
  walk_scope(&(struct walk){tag, visit, context}, scope, false, 0);
}

uint64_t entry_number(Dwarf_Die *entry, unsigned attribute, uint64_t otherwise) {
  Dwarf_Attribute found;
  Dwarf_Word value = 0;
  return dwarf_formudata(dwarf_attr(entry, attribute, &found), &value) == 0 ? value : otherwise;
}

bool entry_type(Dwarf_Die *entry, Dwarf_Die *type) {
  Dwarf_Attribute found;
  if (!dwarf_formref_die(dwarf_attr_integrate(entry, DW_AT_type, &found), type)) return false;
  /* With -fdebug-types-section, that may be a stub for a type in a unit of its own. */
  return !dwarf_attr(type, DW_AT_signature, &found) || dwarf_formref_die(&found, type);
}

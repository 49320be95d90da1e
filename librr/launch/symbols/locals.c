#include "launch/symbols/locals.h"

#include "launch/symbols/binary.h"
#include "launch/symbols/entries.h"
#include "launch/symbols/layout.h"
#include "support/arch.h"

struct search {
  uint64_t instruction;
  const struct frame_spot *spot;
  struct layouts layouts;
  int64_t from_base; /* of the function's frame */

  /* Variables whose lives do not overlap may share a place. One that is in scope wins. */
  Dwarf_Die found;
  uint64_t offset;
  uint32_t candidates;
  bool in_scope;
};

/* NULL unless the attribute is one operation at the instruction. */
static const Dwarf_Op *sole_operation(Dwarf_Die *entry, unsigned name, uint64_t instruction) {
  Dwarf_Attribute attribute;
  Dwarf_Op *operations = NULL;
  size_t count = 0;
  const bool known = dwarf_attr(entry, name, &attribute) &&
                     dwarf_getlocation_addr(&attribute, instruction, &operations, &count, 1) == 1;
  return known && count == 1 ? operations : NULL;
}

static bool from_register(const struct frame_spot *spot, int number, int64_t *distance) {
  *distance = number == ARCH_DWARF_FP ? spot->from_fp : spot->from_sp;
  return number == ARCH_DWARF_FP || number == ARCH_DWARF_SP;
}

static void consider(struct search *search, Dwarf_Die *variable, bool in_scope) {
  const Dwarf_Op *location = sole_operation(variable, DW_AT_location, search->instruction);
  int64_t distance = search->from_base;
  if (!location || !dwarf_diename(variable) ||
      (location->atom != DW_OP_fbreg &&
       !from_register(search->spot, location->atom - DW_OP_breg0, &distance)))
    return;
  const uint64_t offset = (uint64_t)distance - location->number;
  const struct layout *layout = layout_of_variable(&search->layouts, variable);
  if (!layout || offset >= layout->size || (search->in_scope && !in_scope)) return;
  search->found = *variable;
  search->offset = offset;
  search->in_scope = in_scope;
  search->candidates++;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by `depth` */
static void search_scope(struct search *search, Dwarf_Die *scope, unsigned depth) {
  const bool in_scope = dwarf_haspc(scope, search->instruction) > 0;
  Dwarf_Die child;
  for (bool more = first_child(scope, &child); more; more = next_sibling(&child)) {
    const int tag = dwarf_tag(&child);
    if (tag == DW_TAG_variable || tag == DW_TAG_formal_parameter)
      consider(search, &child, in_scope);
    if ((tag == DW_TAG_lexical_block || tag == DW_TAG_inlined_subroutine) && depth < DEEPEST_ENTRY)
      search_scope(search, &child, depth + 1);
  }
}

static void search_function(Dwarf_Die *function, void *context) {
  struct search *search = context;
  if (dwarf_haspc(function, search->instruction) <= 0) return;
  const Dwarf_Op *base = sole_operation(function, DW_AT_frame_base, search->instruction);
  search->from_base = search->spot->from_caller;
  if (base && (base->atom == DW_OP_call_frame_cfa ||
               from_register(search->spot, base->atom - DW_OP_reg0, &search->from_base)))
    search_scope(search, function, 0);
}

char *locals_name(const char *module, uint64_t instruction, const struct frame_spot *spot) {
  struct binary binary;
  struct search search = {.instruction = instruction, .spot = spot};
  binary_open(&binary, module);
  for (struct unit_cursor cursor = {0}; binary_next_unit(&binary, &cursor);)
    if (dwarf_haspc(&cursor.unit, instruction) > 0)
      visit_entries(&cursor.contents, DW_TAG_subprogram, search_function, &search);
  char *name = search.in_scope || search.candidates == 1
                   ? layout_path(layout_of_variable(&search.layouts, &search.found),
                                 dwarf_diename(&search.found), search.offset)
                   : NULL;
  layouts_free(&search.layouts);
  binary_close(&binary);
  return name;
}

/* The symbol table says which variable an address lies in, and DWARF adds its type. Nothing maps a
 * variable to its unit, so units are read in turn, and only as far as a question needs. */
#include "launch/symbols/variables.h"

#include <stdlib.h>
#include <string.h>

#include "launch/symbols/entries.h"
#include "launch/symbols/layout.h"
#include "launch/symbols/names.h"

/* What has been worked out about one symbol. */
struct variable {
  char *name;
  const struct layout *layout;
};

struct variables {
  const struct binary *binary;
  struct spans symbols;
  struct variable *known; /* one for each symbol */
  struct unit_cursor cursor;
  struct layouts layouts;
};

struct variables *variables_open(const struct binary *binary) {
  struct variables *variables = allocate(1, sizeof *variables);
  variables->binary = binary;
  variables->symbols = binary_symbols(binary, STT_OBJECT);
  variables->known = allocate(variables->symbols.all.count, sizeof *variables->known);
  return variables;
}

void variables_close(struct variables *variables) {
  for (size_t i = 0; i < variables->symbols.all.count; i++) free(variables->known[i].name);
  free(variables->known);
  free(variables->symbols.all.items);
  layouts_free(&variables->layouts);
  free(variables);
}

/* Returns 0 unless the whole variable lives at one fixed address. */
static uint64_t fixed_address(Dwarf_Die *variable) {
  Dwarf_Attribute location, indexed;
  Dwarf_Op *operations = NULL;
  size_t count = 0;
  /* Most variables are locals. The first byte tells, and saves libdw from decoding and keeping
   * their locations. */
  Dwarf_Block block;
  if (dwarf_formblock(dwarf_attr(variable, DW_AT_location, &location), &block) != 0) return 0;
  const int first = block.length ? block.data[0] : DW_OP_nop;
  if (first != DW_OP_addr && first != DW_OP_addrx && first != DW_OP_GNU_addr_index) return 0;
  if (dwarf_getlocation(&location, &operations, &count) != 0 || count != 1) return 0;
  if (first == DW_OP_addr) return operations->number;
  Dwarf_Addr address = 0;
  if (dwarf_getlocation_attr(&location, operations, &indexed) == 0)
    dwarf_formaddr(&indexed, &address);
  return address;
}

static void attach_to_symbol(Dwarf_Die *variable, void *symbols) {
  const uint64_t address = fixed_address(variable);
  struct span *symbol = spans_find(symbols, address);
  if (symbol && symbol->start == address && !symbol->die.addr) symbol->die = *variable;
}

static const struct layout *find_layout(struct variables *variables, struct span *symbol) {
  while (!symbol->die.addr) {
    if (!binary_next_unit(variables->binary, &variables->cursor)) return NULL;
    visit_entries(&variables->cursor.contents, DW_TAG_variable, attach_to_symbol,
                  &variables->symbols);
  }
  return layout_of_variable(&variables->layouts, &symbol->die);
}

static const char *name_at(struct variables *variables, size_t index) {
  struct variable *variable = &variables->known[index];
  if (!variable->name) variable->name = variable_name(variables->symbols.all.items[index].symbol);
  return variable->name;
}

char *variables_name(struct variables *variables, uint64_t address) {
  struct span *symbol = spans_find(&variables->symbols, address);
  if (!symbol) return NULL;
  const size_t index = (size_t)(symbol - variables->symbols.all.items);
  struct variable *variable = &variables->known[index];
  if (!variable->layout) variable->layout = find_layout(variables, symbol);
  return layout_path(variable->layout, name_at(variables, index), address - symbol->start);
}

bool variables_has(struct variables *variables, const char *name) {
  static const char path_marks[] = "[.+";
  const size_t length = strcspn(name, path_marks);
  for (size_t i = 0; i < variables->symbols.all.count; i++) {
    const char *candidate = name_at(variables, i);
    if (strcspn(candidate, path_marks) == length && memcmp(candidate, name, length) == 0)
      return true;
  }
  return false;
}

bool variables_find(struct variables *variables, const char *name, uint64_t *address,
                    uint64_t *size) {
  for (size_t i = 0; i < variables->symbols.all.count; i++) {
    const size_t length = strlen(name_at(variables, i));
    if (strncmp(name, name_at(variables, i), length) != 0) continue;
    struct span *symbol = &variables->symbols.all.items[i];
    *address = symbol->start;
    *size = symbol->end - symbol->start;
    if (!name[length]) return true;
    const struct layout *part = layout_find(find_layout(variables, symbol), name + length, address);
    if (!part) continue;
    *size = part->size;
    return true;
  }
  return false;
}

#include "launch/symbols/code.h"

#include <stdlib.h>
#include <string.h>

#include "launch/symbols/entries.h"
#include "launch/symbols/names.h"

struct unit {
  struct unit_cursor entries;
  bool indexed;
  struct spans functions;
};

struct code {
  struct spans symbols;
  struct spans unit_ranges; /* read from the units, because clang writes no .debug_aranges */
  VECTOR(struct unit) units;
};

struct place {
  const char *file; /* or NULL */
  uint32_t line;
};

/* A function, and then the calls inlined into it that hold one instruction. */
struct calls {
  Dwarf_Die entries[DEEPEST_ENTRY];
  size_t count;
};

struct code *code_open(const struct binary *binary) {
  struct code *code = allocate(1, sizeof *code);
  code->symbols = binary_symbols(binary, STT_FUNC);
  for (struct unit_cursor cursor = {0}; binary_next_unit(binary, &cursor);) {
    spans_add_code(&code->unit_ranges, &cursor.unit);
    VECTOR_ADD(&code->units)->entries = cursor;
  }
  spans_sort(&code->unit_ranges);
  return code;
}

void code_close(struct code *code) {
  for (size_t i = 0; i < code->units.count; i++) free(code->units.items[i].functions.all.items);
  free(code->units.items);
  free(code->unit_ranges.all.items);
  free(code->symbols.all.items);
  free(code);
}

static void index_function(Dwarf_Die *function, void *functions) {
  spans_add_code(functions, function);
}

static struct unit *find_unit(struct code *code, uint64_t address) {
  const struct span *range = spans_find(&code->unit_ranges, address);
  if (!range) return NULL;
  struct unit *unit = code->units.items;
  while (unit->entries.unit.addr != range->die.addr) unit++;
  if (!unit->indexed) {
    visit_entries(&unit->entries.contents, DW_TAG_subprogram, index_function, &unit->functions);
    spans_sort(&unit->functions);
    unit->indexed = true;
  }
  return unit;
}

/* Moves `scope` down to its block or inlined call that holds `address`. */
static bool enter_scope(Dwarf_Die *scope, uint64_t address) {
  Dwarf_Die child;
  for (bool more = first_child(scope, &child); more; more = next_sibling(&child)) {
    const int tag = dwarf_tag(&child);
    if (tag != DW_TAG_lexical_block && tag != DW_TAG_inlined_subroutine) continue;
    if (dwarf_haspc(&child, address) <= 0) continue;
    *scope = child;
    return true;
  }
  return false;
}

static void find_calls(const struct unit *unit, uint64_t address, struct calls *calls) {
  const struct span *function = spans_find(&unit->functions, address);
  if (!function) return;
  Dwarf_Die scope = function->die;
  do {
    if (dwarf_tag(&scope) != DW_TAG_lexical_block) calls->entries[calls->count++] = scope;
  } while (calls->count < DEEPEST_ENTRY && enter_scope(&scope, address));
}

static struct place instruction_place(struct unit *unit, uint64_t address) {
  Dwarf_Line *row = dwarf_getsrc_die(&unit->entries.unit, address);
  int line = 0;
  if (dwarf_lineno(row, &line) != 0) return (struct place){0};
  return (struct place){dwarf_linesrc(row, NULL, NULL), (uint32_t)line};
}

static struct place call_place(struct unit *unit, Dwarf_Die *call) {
  Dwarf_Files *files = NULL;
  if (dwarf_getsrcfiles(&unit->entries.unit, &files, NULL) != 0) return (struct place){0};
  return (struct place){
      dwarf_filesrc(files, entry_number(call, DW_AT_call_file, UINT64_MAX), NULL, NULL),
      (uint32_t)entry_number(call, DW_AT_call_line, 0)};
}

/* Absolute, unless the build hid its folder with -ffile-prefix-map. */
static char *file_path(struct unit *unit, const char *file) {
  if (!file) return copy_text("");
  while (strncmp(file, "./", 2) == 0) file += 2;
  Dwarf_Attribute found;
  const char *folder = dwarf_formstring(dwarf_attr(&unit->entries.unit, DW_AT_comp_dir, &found));
  return *file != '/' && folder && *folder == '/' ? format_text("%s/%s", folder, file)
                                                  : copy_text(file);
}

/* gcc gives a C++ function with internal linkage no mangled name in DWARF, but `symbol` has it. In
 * C the plain name is best: the linkage name is at most an alias, such as `__GI_write`. */
static char *call_name(Dwarf_Die *call, const char *symbol) {
  Dwarf_Attribute found;
  const char *linkage = dwarf_formstring(dwarf_attr_integrate(call, DW_AT_linkage_name, &found));
  if (linkage && is_mangled(linkage)) return function_name(linkage);
  const char *name = dwarf_diename(call);
  return name && !is_mangled(symbol) ? copy_text(name) : function_name(symbol);
}

static void add_frame(struct stack *stack, char *function, struct unit *unit, struct place place) {
  struct frame *frame = VECTOR_ADD(&stack->frames);
  frame->function = function;
  frame->file = file_path(unit, place.file);
  frame->line = place.line;
}

void code_add_frames(struct code *code, uint64_t address, struct stack *stack) {
  const struct span *span = spans_find(&code->symbols, address);
  const char *symbol = span ? span->symbol : "";
  struct unit *unit = find_unit(code, address);
  if (!unit) {
    add_frame(stack, function_name(symbol), NULL, (struct place){0});
    return;
  }

  struct calls calls = {.count = 0};
  find_calls(unit, address, &calls);
  struct place place = instruction_place(unit, address);
  for (; calls.count > 1; calls.count--) {
    Dwarf_Die *inlined = &calls.entries[calls.count - 1];
    add_frame(stack, call_name(inlined, ""), unit, place);
    place = call_place(unit, inlined);
  }
  add_frame(stack, calls.count ? call_name(calls.entries, symbol) : function_name(symbol), unit,
            place);
}

#include "launch/symbols.h"

#include <stdlib.h>
#include <string.h>

#include "launch/symbols/binary.h"
#include "launch/symbols/code.h"
#include "launch/symbols/variables.h"

/* A file that cannot be read is cached too, as one with no symbols. */
struct known_module {
  char *path;
  struct binary binary;
  struct code *code; /* these two are made on first use */
  struct variables *variables;
};

struct symbols {
  VECTOR(struct known_module *) modules;
};

struct symbols *symbols_open(void) {
  return allocate(1, sizeof(struct symbols));
}

void symbols_close(struct symbols *symbols) {
  if (!symbols) return;
  for (size_t i = 0; i < symbols->modules.count; i++) {
    struct known_module *module = symbols->modules.items[i];
    if (module->code) code_close(module->code);
    if (module->variables) variables_close(module->variables);
    binary_close(&module->binary);
    free(module->path);
    free(module);
  }
  free(symbols->modules.items);
  free(symbols);
}

static struct known_module *find_module(struct symbols *symbols, const char *path) {
  for (size_t i = 0; i < symbols->modules.count; i++)
    if (strcmp(symbols->modules.items[i]->path, path) == 0) return symbols->modules.items[i];
  struct known_module *module = allocate(1, sizeof *module);
  module->path = copy_text(path);
  binary_open(&module->binary, path);
  *VECTOR_ADD(&symbols->modules) = module;
  return module;
}

static struct variables *find_variables(struct symbols *symbols, const char *path) {
  struct known_module *module = find_module(symbols, path);
  if (!module->variables) module->variables = variables_open(&module->binary);
  return module->variables;
}

void symbols_add_frames(struct symbols *symbols, const char *module, uint64_t offset,
                        struct stack *stack) {
  struct known_module *known = find_module(symbols, module);
  if (!known->code) known->code = code_open(&known->binary);
  const size_t first = stack->frames.count;
  code_add_frames(known->code, offset, stack);
  for (size_t i = first; i < stack->frames.count; i++) {
    stack->frames.items[i].module = copy_text(module);
    stack->frames.items[i].offset = offset;
  }
}

char *symbols_name_object(struct symbols *symbols, const char *module, uint64_t offset) {
  return variables_name(find_variables(symbols, module), offset);
}

bool symbols_has_variable(struct symbols *symbols, const char *module, const char *name) {
  return variables_has(find_variables(symbols, module), name);
}

bool symbols_find_variable(struct symbols *symbols, const char *module, const char *name,
                           uint64_t *offset, uint64_t *size) {
  return variables_find(find_variables(symbols, module), name, offset, size);
}

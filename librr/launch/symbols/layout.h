/* What a type looks like to someone who names its parts. A type is read from DWARF once, so that
 * each of a million elements of an array costs only a division. */
#ifndef LIBRR_LAUNCH_SYMBOLS_LAYOUT_H
#define LIBRR_LAUNCH_SYMBOLS_LAYOUT_H

#include <elfutils/libdw.h>
#include <stdint.h>

#include "support/memory.h"

enum layout_kind {
  LAYOUT_PLAIN, /* has no parts that we know of */
  LAYOUT_WHOLE, /* a wrapped variable, rr_object or threading type: its insides go by its name */
  LAYOUT_ARRAY,
  LAYOUT_STRUCT,
  LAYOUT_UNION,
};

struct member {
  const char *name; /* NULL if the source reaches through it without a name */
  bool is_base;
  uint64_t offset;
  const struct layout *layout;
};

struct layout {
  enum layout_kind kind;
  uint64_t size; /* 0 if unknown */
  const struct layout *element;
  VECTOR(struct member) members;
};

/* Owns the layouts. All zero is empty. */
struct layouts {
  void *by_entry; /* a tsearch tree */
  VECTOR(struct layout *) all;
};

const struct layout *layout_of_variable(struct layouts *layouts, Dwarf_Die *variable);
void layouts_free(struct layouts *layouts);

/* `variable`, followed by the path to the byte at `offset`: "slots[3].lock", or "+8" for what is
 * left over. `layout` may be NULL. The caller frees it. */
char *layout_path(const struct layout *layout, const char *variable, uint64_t offset);

/* The other way: the part at a path such as "[3].lock", whose offset it adds to `offset`; or NULL.
 */
const struct layout *layout_find(const struct layout *layout, const char *path, uint64_t *offset);

#endif

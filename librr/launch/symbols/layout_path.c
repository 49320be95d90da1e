/* Follows an offset down through a layout. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "launch/symbols/layout.h"

struct path {
  VECTOR(char) text;
};

static void append(struct path *path, const char *text) {
  const size_t length = strlen(text);
  path->text.items =
      reserve(path->text.items, &path->text.capacity, path->text.count + length + 1, 1);
  memcpy(path->text.items + path->text.count, text, length + 1);
  path->text.count += length;
}

static void append_number(struct path *path, const char *before, uint64_t number,
                          const char *after) {
  char text[32];
  snprintf(text, sizeof text, "%s%" PRIu64 "%s", before, number, after);
  append(path, text);
}

static bool covers(const struct layout *parent, const struct member *member, uint64_t offset) {
  const struct layout *layout = member->layout;
  /* clang only declares a class whose constructors are in another library, and gives no size. */
  if (layout->kind == LAYOUT_STRUCT && !layout->size) return offset == member->offset;
  const bool is_flexible = layout->kind == LAYOUT_ARRAY && !layout->size && offset >= parent->size;
  return offset >= member->offset && (is_flexible || offset - member->offset < layout->size);
}

/* Where members overlap, the largest of a union is usually padding. In a struct, one of them is
 * empty, or is a base whose own padding was reused. */
static bool is_likelier(const struct layout *parent, const struct member *a,
                        const struct member *b) {
  if (parent->kind == LAYOUT_UNION) return a->layout->size < b->layout->size;
  if (a->is_base != b->is_base) return b->is_base;
  return a->layout->size > b->layout->size;
}

static const struct member *find_member(const struct layout *layout, uint64_t offset) {
  const struct member *best = NULL;
  for (size_t i = 0; i < layout->members.count; i++) {
    const struct member *member = &layout->members.items[i];
    if (covers(layout, member, offset) && (!best || is_likelier(layout, member, best)))
      best = member;
  }
  return best;
}

/* Goes down one level, and returns NULL at the bottom. `*unnamed` counts the bytes from the start
 * of what the path names so far to the start of `layout`. */
static const struct layout *descend(struct path *path, const struct layout *layout,
                                    uint64_t *offset, uint64_t *unnamed) {
  if (layout->kind == LAYOUT_WHOLE) {
    *offset = 0;
    return NULL;
  }
  if (layout->kind == LAYOUT_ARRAY && layout->element->size) {
    append_number(path, "[", *offset / layout->element->size, "]");
    *offset %= layout->element->size;
    *unnamed = 0;
    return layout->element;
  }
  const struct member *member = find_member(layout, *offset);
  if (!member) return NULL;
  if (member->name) {
    append(path, ".");
    append(path, member->name);
  }
  *offset -= member->offset;
  *unnamed = member->name ? 0 : *unnamed + member->offset;
  return member->layout;
}

char *layout_path(const struct layout *layout, const char *variable, uint64_t offset) {
  struct path path = {0};
  append(&path, variable);
  uint64_t unnamed = 0;
  while (layout) layout = descend(&path, layout, &offset, &unnamed);
  if (unnamed + offset) append_number(&path, "+", unnamed + offset, "");
  return path.text.items;
}

static const struct layout *find_element(const struct layout *array, const char *path,
                                         uint64_t *offset) {
  char *end = NULL;
  const uint64_t index = strtoull(path + 1, &end, 10), each = array->element->size;
  if (end == path + 1 || *end != ']' || !each || index >= array->size / each) return NULL;
  *offset += index * each;
  return layout_find(array->element, end + 1, offset);
}

const struct layout *layout_find(const struct layout *layout, const char *path, uint64_t *offset) {
  if (!layout || !*path) return layout;
  if (layout->kind == LAYOUT_ARRAY) return *path == '[' ? find_element(layout, path, offset) : NULL;
  for (size_t i = 0; *path == '.' && i < layout->members.count; i++) {
    const struct member *member = &layout->members.items[i];
    const size_t length = member->name ? strlen(member->name) : 0;
    if (member->name && strncmp(path + 1, member->name, length) != 0) continue;
    uint64_t inner = *offset + member->offset;
    const struct layout *part =
        layout_find(member->layout, member->name ? path + 1 + length : path, &inner);
    if (!part) continue;
    *offset = inner;
    return part;
  }
  return NULL;
}

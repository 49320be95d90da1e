#include "algorithms/common/maker.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

struct block {
  struct block *next;
  bool failed; /* in the root */
  _Alignas(max_align_t) char bytes[];
};

void *maker_begin(struct maker *maker, size_t size, int threads, const char *name, bool valid) {
  if (!valid || threads < 1 || threads > MAX_THREADS) {
    errno = EINVAL;
    return NULL;
  }
  *maker = (struct maker){.root = calloc(1, sizeof(struct block) + size), .threads = threads};
  if (name && *name) *maker = maker_part(maker, name);
  return maker->root ? maker->root->bytes : NULL;
}

void *maker_finish(struct maker *maker) {
  if (!maker->root->failed) return maker->root->bytes;
  maker_free(maker->root->bytes);
  errno = ENOMEM;
  return NULL;
}

void maker_free(void *object) {
  struct block *block = object ? (void *)((char *)object - offsetof(struct block, bytes)) : NULL;
  while (block) {
    struct block *next = block->next;
    free(block);
    block = next;
  }
}

struct maker maker_part(const struct maker *maker, const char *name) {
  struct maker part = {.root = maker->root, .threads = maker->threads};
  snprintf(part.prefix, sizeof part.prefix, "%s%s.", maker->prefix, name);
  return part;
}

struct maker maker_element(const struct maker *maker, const char *name, int index) {
  struct maker part = {.root = maker->root, .threads = maker->threads};
  snprintf(part.prefix, sizeof part.prefix, "%s%s[%d].", maker->prefix, name, index);
  return part;
}

void *maker_take(const struct maker *maker, size_t count, size_t size) {
  struct block *block = calloc(1, sizeof *block + count * size);
  if (!block) {
    maker->root->failed = true;
    return NULL;
  }
  block->next = maker->root->next;
  maker->root->next = block;
  return block->bytes;
}

void *maker_take_named(const struct maker *maker, int count, size_t size, const char *name) {
  char *items = maker_take(maker, (size_t)count, size);
  for (int i = 0; items && i < count; i++) {
    char element[64];
    snprintf(element, sizeof element, "%s[%d]", name, i);
    maker_name(maker, (rr_object *)(items + (size_t)i * size), element);
  }
  return items;
}

void maker_name(const struct maker *maker, rr_object *object, const char *name) {
  char whole[sizeof maker->prefix + 64];
  snprintf(whole, sizeof whole, "%s%s", maker->prefix, name);
  rr_name(object, whole);
}

void report_bad_index(const char *what, int index, int count) {
  fprintf(stderr, "librr: %s %d does not exist: the object was made for %d, counted from 0\n", what,
          index, count);
  abort();
}

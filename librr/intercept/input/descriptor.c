#include "intercept/input/descriptor.h"

#include <fcntl.h>

#include "intercept/input/epoll.h"
#include "intercept/input/inherited.h"
#include "intercept/input/numbering.h"
#include "intercept/output/libio.h"
#include "runtime/fault.h"

enum { TABLE_SIZE = 1 << 20, STORE_SIZE = 1 << 18 };

static struct description **table;
static int table_end;

/* Never unmapped, so a stale pointer still leads to a count of holders. 0 of those means free. */
static struct description *store;
static uint32_t first_maybe_free; /* a hint */

/* Before main there is one thread, and a library's constructor may get here before ours. It comes
 * before the runtime's own, so that a search does this once and not in each run. */
__attribute__((constructor(101))) static void start(void) {
  if (table || !runtime_takes_over() || runtime.phase != PHASE_ATTACHED) return;
  table = runtime_map(TABLE_SIZE * sizeof(void *));
  store = runtime_map(STORE_SIZE * sizeof *store);
  libio_divert();
  inherited_install();
}

bool descriptors_are_tracked(void) {
  if (unlikely(!table)) start();
  return runtime.phase == PHASE_ATTACHED;
}

struct description *description_new(enum descriptor_kind kind, enum track track, uint32_t traits) {
  const uint32_t first = load_relaxed(&first_maybe_free);
  for (uint32_t tries = 0; tries < STORE_SIZE; tries++) {
    const uint32_t index = (first + tries) % STORE_SIZE;
    struct description *description = &store[index];
    uint32_t none = 0;
    if (load_relaxed(&description->holders) || !compare_exchange(&description->holders, &none, 1))
      continue;
    store_relaxed(&first_maybe_free, index + 1);
    memset(&description->kind, 0, sizeof *description - offsetof(struct description, kind));
    description->kind = (uint8_t)kind;
    description->track = (uint8_t)track;
    description->traits = (uint8_t)traits;
    return description;
  }
  fault_give_up("the program has more open files than the limit of 262144");
}

struct description *description_share(struct description *description) {
  fetch_add(&description->holders, 1);
  return description;
}

void description_release(struct description *const *description) {
  if (!*description) return;
  struct description *const hub = (*description)->hub;
  struct watch *const watches = (*description)->watches;
  if (fetch_sub(&(*description)->holders, 1) > 1) return;
  const uint32_t index = (uint32_t)(*description - store);
  if (index < load_relaxed(&first_maybe_free)) store_relaxed(&first_maybe_free, index);
  description_release(&hub);
  watches_free(watches);
}

static bool is_in_table(int descriptor) {
  return descriptor >= 0 && descriptor < TABLE_SIZE;
}

struct description *descriptor_find(int descriptor) {
  if (!is_in_table(descriptor)) return NULL;
  for (;;) {
    struct description *const found = load_acquire(&table[descriptor]);
    if (!found) return NULL;
    uint32_t holders = load_relaxed(&found->holders);
    if (!holders || !compare_exchange(&found->holders, &holders, holders + 1)) continue;
    if (load_acquire(&table[descriptor]) == found) return found;
    description_release(&found);
  }
}

static void extend_table(int descriptor) {
  int end = load_relaxed(&table_end);
  while (end <= descriptor && !compare_exchange(&table_end, &end, descriptor + 1)) continue;
}

struct description *descriptor_get(int descriptor) {
  struct description *const known = descriptor_find(descriptor);
  if (known) return known;
  struct description *const made = description_new(DESCRIPTOR_OUTSIDE, TRACK_OUTSIDE, 0);
  if (!is_in_table(descriptor) || SYSCALL(SYS_fcntl, descriptor, F_GETFD) < 0) return made;
  struct description *none = NULL;
  extend_table(descriptor);
  if (!compare_exchange(&table[descriptor], &none, description_share(made)))
    description_release(&made);
  return made;
}

bool descriptor_is_outside(int descriptor) {
  if (!descriptors_are_tracked() || !local.thread || descriptor < 0) return false;
  HELD(description) = descriptor_find(descriptor);
  return !description || description->kind == DESCRIPTOR_OUTSIDE;
}

bool descriptor_is_growing(int descriptor) {
  if (!descriptors_are_tracked() || !edition_has(EDITION_SECOND)) return false;
  HELD(description) = descriptor_find(descriptor);
  return description && description->kind == DESCRIPTOR_FILE && description->traits & TRAIT_WRITTEN;
}

void descriptor_install(int descriptor, struct description *description) {
  if (is_in_table(descriptor)) {
    extend_table(descriptor);
    description = exchange(&table[descriptor], description);
  }
  description_release(&description);
}

struct description *descriptor_remove(int descriptor) {
  return is_in_table(descriptor) ? exchange(&table[descriptor], NULL) : NULL;
}

int descriptor_adopt(int descriptor, struct description *description) {
  if (descriptor >= 0) descriptor = numbering_take(descriptor);
  descriptor_install(descriptor, description);
  return descriptor;
}

int descriptors_end(void) {
  return load_relaxed(&table_end);
}

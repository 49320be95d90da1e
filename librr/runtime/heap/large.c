#include "runtime/heap/large.h"

#include <string.h>
#include <sys/mman.h>

#include "runtime/heap/heap.h"
#include "runtime/heap/identity.h"

/* Smaller units are mapped whole, so that neighbours merge into one of the kernel's mappings. */
#define FIRST_TO_MAP_EXACTLY MIB

static size_t unit_bytes(const struct unit *unit) {
  return (size_t)1 << unit_shift(unit->class);
}

static bool make_room(struct unit *unit, size_t bytes) {
  if (!unit_stands_alone(unit->class) || bytes <= unit->mapped) return true;
  return unit_resize(unit, unit_bytes(unit) < FIRST_TO_MAP_EXACTLY ? unit_bytes(unit) : bytes);
}

static size_t dirty_bytes(const struct unit *unit) {
  if (unit_stands_alone(unit->class)) return unit->mapped;
  return unit->large.dirty ? unit_bytes(unit) : 0;
}

static void put_back(struct unit *unit) {
  struct visit visit;
  shelf_enter(&visit, unit->class);
  shelf_give(unit);
  shelf_leave(&visit);
}

uintptr_t large_take(size_t size, size_t alignment, bool zeroed) {
  if (size > UNIT_LIMIT / 2 || alignment > UNIT_LIMIT / 2) return 0;
  /* Not at the start of a page, where glibc's are not either: that would hide misaligned uses. */
  const size_t offset = alignment, bytes = round_up(offset + (size ? size : 1), heap.page);
  const uint32_t class = class_of_unit(FIRST_LARGE_CLASS, bytes);
  struct visit visit;
  shelf_enter(&visit, class);
  struct unit *unit = shelf_take(class);
  shelf_leave(&visit);
  if (!unit) return 0;

  const size_t dirty = dirty_bytes(unit);
  if (!make_room(unit, bytes)) {
    put_back(unit);
    return 0;
  }
  const uintptr_t block = unit->start + offset;
  if (unit->large.header.seal & BLOCK_HAS_OBJECTS) identity_end(unit->start, dirty);
  if (zeroed && dirty > offset) memset((void *)block, 0, (dirty < bytes ? dirty : bytes) - offset);
  store_relaxed(&unit->large.offset, offset);
  unit->large.size = bytes - offset;
  unit->large.dirty = true;
  return block;
}

void large_retire(uintptr_t block) {
  struct unit *unit = unit_at(block);
  struct shelf *shelf = &shelves[unit->class];
  const uint32_t ahead = fetch_add(&shelf->pending, 1) + load_relaxed(&shelf->warm_count);
  if (ahead < shelf_keeps(unit->class)) {
    if (!unit_stands_alone(unit->class) || unit->mapped) block_clobber(block, 0);
  } else if (unit_stands_alone(unit->class)) {
    unit_resize(unit, 0);
  } else if (SYSCALL(SYS_madvise, unit->start, unit_bytes(unit), MADV_DONTNEED) == 0) {
    unit->large.dirty = false;
  }
}

void large_give(uintptr_t block) {
  struct unit *unit = unit_at(block);
  fetch_sub(&shelves[unit->class].pending, 1);
  put_back(unit);
}

bool large_resize_in_place(uintptr_t block, size_t size) {
  struct unit *unit = unit_at(block);
  if (size <= SMALL_LIMIT || size > unit_bytes(unit) - unit->large.offset) return false;
  const size_t bytes = round_up(unit->large.offset + size, heap.page);
  if (!make_room(unit, bytes)) return false;
  if (size < unit->large.size && unit->mapped >= bytes + FIRST_TO_MAP_EXACTLY)
    unit_resize(unit, bytes);
  unit->large.size = bytes - unit->large.offset;
  return true;
}

bool large_move(uintptr_t from, uintptr_t to) {
  struct unit *source = unit_at(from), *target = unit_at(to);
  if (source->mapped < FIRST_TO_MAP_EXACTLY || source->mapped > target->mapped ||
      source->large.offset != target->large.offset)
    return false;
  /* Pages that the target already has are worth more than the copy would cost. */
  if (shelf_keeps(target->class)) return false;
  if (SYSCALL(SYS_mremap, source->start, source->mapped, target->mapped,
              MREMAP_MAYMOVE | MREMAP_FIXED, target->start) < 0) {
    heap_map(target->start, target->mapped, 0); /* the attempt may have unmapped it */
    return false;
  }
  source->mapped = 0;
  return true;
}

#include "runtime/heap/shelf.h"

#include <string.h>
#include <sys/mman.h>

#include "runtime/heap/check.h"
#include "runtime/heap/heap.h"
#include "runtime/pool.h"
#include "support/basics.h"

enum {
  OBJECT_OF_STACKS = FIRST_STACK_CLASS,
  OBJECT_OF_MAPPINGS,
  OBJECT_OF_QUARANTINE,
  /* The kernel merges mappings that touch, and allows a process only so many. Ours may not. */
  MAPPINGS_IN_CLASS = 8192,
};
_Static_assert(BUILTIN_FIRST_HEAP + OBJECT_OF_QUARANTINE < BUILTIN_FIRST_OUTPUT, "they must fit");

struct shelf shelves[CLASSES];

static struct pool units = POOL_OF(struct unit);

static uint32_t object_of(uint32_t class) {
  if (class == CLASSES) return OBJECT_OF_QUARANTINE;
  if (class >= FIRST_MAPPING_CLASS) return OBJECT_OF_MAPPINGS;
  return class >= FIRST_STACK_CLASS ? OBJECT_OF_STACKS : class;
}

void shelf_enter(struct visit *visit, uint32_t class) {
  struct object *object = object_builtin(BUILTIN_FIRST_HEAP + object_of(class));
  visit->step = (struct step){.kind = EVENT_HEAP, .object = object};
  visit->muted = heap_makes_events() ? NULL : thread_mute();
  if (local.thread) {
    seam_begin(&visit->step);
  } else {
    object_lock(object, EVENT_HEAP);
  }
}

void shelf_leave(struct visit *visit) {
  if (local.thread) {
    seam_end_as(&visit->step, EVENT_HEAP, ACCESS_WRITE);
  } else {
    object_release(visit->step.object, ACCESS_NONE);
  }
  if (visit->muted) thread_unmute(visit->muted);
}

bool heap_map(uintptr_t address, size_t bytes, int flags) {
  const long result = SYSCALL(SYS_mmap, address, bytes, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE | flags, -1, 0);
  if (result > 0 && (uintptr_t)result != address) SYSCALL(SYS_munmap, result, bytes);
  return (uintptr_t)result == address;
}

bool unit_resize(struct unit *unit, size_t bytes) {
  const size_t mapped = unit->mapped;
  if (bytes < mapped && SYSCALL(SYS_munmap, unit->start + bytes, mapped - bytes) < 0) return false;
  /* Growing with mremap keeps it one mapping, which can then be moved without a copy. */
  if (bytes > mapped && (!mapped || SYSCALL(SYS_mremap, unit->start, mapped, bytes) < 0) &&
      !heap_map(unit->start + mapped, bytes - mapped, 0))
    return false;
  unit->mapped = bytes;
  return true;
}

static bool grow_region(uint32_t class, size_t needed) {
  struct shelf *shelf = &shelves[class];
  if (needed <= shelf->mapped) return true;
  const size_t bytes =
      round_up(larger(needed - shelf->mapped, smaller(shelf->mapped, MIB)), SPAN_BYTES);
  if (!heap_map(region_of_class(class) + shelf->mapped, bytes, 0)) return false;
  shelf->mapped += bytes;
  return true;
}

static void add_to_table(struct shelf *shelf, struct unit *unit) {
  if (!shelf->count) {
    shelf->capacity = sizeof shelf->first_table / sizeof(uintptr_t);
    shelf->table = shelf->first_table;
  } else if (shelf->count == shelf->capacity) {
    shelf->capacity = (uint32_t)larger(2 * shelf->capacity, SPAN_BYTES / sizeof(uintptr_t));
    struct unit **table = runtime_map(shelf->capacity * sizeof(uintptr_t));
    memcpy(table, shelf->table, shelf->count * sizeof(uintptr_t));
    store_release(&shelf->table, table);
  }
  shelf->table[shelf->count] = unit;
  store_release(&shelf->count, shelf->count + 1);
}

static struct unit *add_unit(uint32_t class) {
  struct shelf *shelf = &shelves[class];
  const size_t bytes = (size_t)1 << unit_shift(class), offset = shelf->count * bytes;
  if (offset == REGION_BYTES) return NULL;
  if (class >= FIRST_MAPPING_CLASS && shelf->count == MAPPINGS_IN_CLASS) return NULL;
  uintptr_t start = region_of_class(class) + offset;
  if (class < SMALL_CLASSES && !offset) {
    start = ARCH_HEAP_ADDRESS + class * SPAN_BYTES;
    shelf->mapped = SPAN_BYTES;
  } else if (!unit_stands_alone(class) && !grow_region(class, offset + bytes)) {
    return NULL;
  }
  struct unit *unit = memset(pool_take(&units), 0, sizeof *unit);
  unit->start = start;
  unit->class = class;
  unit->last_taker = local.identity;
  add_to_table(shelf, unit);
  return unit;
}

/* Memory that is freed once goes back to the system, and memory that is needed again and again
 * stays, within limits much like glibc's. */
uint32_t shelf_keeps(uint32_t class) {
  enum { STACKS = 4, LAST_SHIFT_KEPT = 26 };
  const uint32_t regrets = load_relaxed(&shelves[class].regrets), shift = unit_shift(class);
  if (class >= FIRST_MAPPING_CLASS) return 0;
  if (class >= FIRST_STACK_CLASS) return STACKS;
  if (class < SMALL_CLASSES && heap_options() & HEAP_CHECK) return UINT32_MAX; /* for the headers */
  if (!unit_stands_alone(class)) return 1 + regrets;
  return shift > LAST_SHIFT_KEPT ? 0 : (uint32_t)smaller(regrets, larger(2, 8 * MIB >> shift));
}

/* One that this thread has had is likely to be in its processor's cache still. */
static struct unit *pick_warm(const struct shelf *shelf) {
  enum { LOOKS = 8 };
  struct unit *unit = LIST_FIRST(&shelf->warm);
  for (int looks = 0; unit && looks < LOOKS; looks++, unit = LIST_NEXT(unit, link))
    if (unit->last_taker == local.identity) return unit;
  return LIST_FIRST(&shelf->warm);
}

struct unit *shelf_take(uint32_t class) {
  struct shelf *shelf = &shelves[class];
  struct unit *unit = pick_warm(shelf);
  if (unit) {
    store_relaxed(&shelf->warm_count, shelf->warm_count - 1);
  } else if ((unit = LIST_FIRST(&shelf->cold))) {
    if (shelf->regrets < shelf->count) store_relaxed(&shelf->regrets, shelf->regrets + 1);
  } else {
    return add_unit(class);
  }
  LIST_REMOVE(unit, link);
  unit->last_taker = local.identity;
  return unit;
}

void shelf_cool(struct unit *warm_unit) {
  struct shelf *shelf = &shelves[warm_unit->class];
  if (unit_stands_alone(warm_unit->class)) {
    unit_resize(warm_unit, 0);
  } else {
    const size_t bytes = (size_t)1 << unit_shift(warm_unit->class);
    const bool zeroed = SYSCALL(SYS_madvise, warm_unit->start, bytes, MADV_DONTNEED) == 0;
    if (zeroed && warm_unit->class < SMALL_CLASSES) {
      warm_unit->span.had_objects = false;
      warm_unit->span.ever_taken = 0;
    } else if (zeroed) {
      warm_unit->large.dirty = false;
    }
  }
  LIST_REMOVE(warm_unit, link);
  LIST_INSERT_HEAD(&shelf->cold, warm_unit, link);
  store_relaxed(&shelf->warm_count, shelf->warm_count - 1);
}

void shelf_give(struct unit *unit) {
  struct shelf *shelf = &shelves[unit->class];
  LIST_INSERT_HEAD(&shelf->warm, unit, link);
  store_relaxed(&shelf->warm_count, shelf->warm_count + 1);
  if (shelf->warm_count > shelf_keeps(unit->class)) shelf_cool(unit);
}

struct unit *unit_at(uintptr_t address) {
  const uint32_t class = class_of_address(address);
  if (address < ARCH_HEAP_ADDRESS || class >= CLASSES) return NULL;
  const struct shelf *shelf = &shelves[class];
  const uintptr_t region = region_of_class(class);
  const size_t index = address < region ? 0 : (address - region) >> unit_shift(class);
  if (index >= load_acquire(&shelf->count)) return NULL;
  struct unit *unit = load_acquire(&shelf->table)[index];
  return (address - unit->start) >> unit_shift(class) ? NULL : unit;
}

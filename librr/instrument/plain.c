/* The hooks before plain accesses. A misaligned access needs nothing of its own, since programs
 * also make those through the aligned hooks. */
#include "instrument/instrument.h"

#define ALIAS(name, target) void name(const void *address) __attribute__((weak, alias(#target)));

#define ACCESS(verb, size, flags)                                              \
  ENTRY(void, __tsan_##verb##size, const void *address) {                      \
    hook(address, size, flags, CALLER);                                        \
  }                                                                            \
  ENTRY(void, __tsan_##verb##size##_pc, const void *address, const void *pc) { \
    hook(address, size, flags, (uintptr_t)pc);                                 \
  }                                                                            \
  ALIAS(__tsan_unaligned_##verb##size, __tsan_##verb##size)                    \
  ALIAS(__tsan_volatile_##verb##size, __tsan_##verb##size)                     \
  ALIAS(__tsan_unaligned_volatile_##verb##size, __tsan_##verb##size)

#define ACCESSES(size)                               \
  ACCESS(read, size, 0)                              \
  ACCESS(write, size, REACH_WRITE)                   \
  ALIAS(__tsan_read_write##size, __tsan_write##size) \
  ALIAS(__tsan_unaligned_read_write##size, __tsan_write##size)

ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)

#define RANGE(verb, flags)                                                                  \
  ENTRY(void, __tsan_##verb##_range, const void *address, size_t size) {                    \
    hook(address, size, flags, CALLER);                                                     \
  }                                                                                         \
  ENTRY(void, __tsan_##verb##_range_pc, const void *address, size_t size, const void *pc) { \
    hook(address, size, flags, (uintptr_t)pc);                                              \
  }

RANGE(read, 0)
RANGE(write, REACH_WRITE)

ENTRY(void, __tsan_vptr_read, void *const *place) {
  hook(place, sizeof *place, 0, CALLER);
}

/* Destructors store the pointer that is already there, and that is no race. */
ENTRY(void, __tsan_vptr_update, void *const *place, const void *table) {
  struct lane *lane = own_lane();
  if (!lane) return;
  claim(lane, place, sizeof *place, REACH_WRITE | REACH_ROUGH, CALLER);
  if (lane->watched && *place != table) remark(lane, REMARK_WRITE, place, sizeof *place, 0, CALLER);
}

#define UNALIGNED(bits)                                                                          \
  typedef uint##bits##_t __attribute__((aligned(1), may_alias)) unaligned##bits;                 \
  ENTRY(uint##bits##_t, __sanitizer_unaligned_load##bits, const unaligned##bits *place) {        \
    hook(place, sizeof *place, 0, CALLER);                                                       \
    return *place;                                                                               \
  }                                                                                              \
  ENTRY(void, __sanitizer_unaligned_store##bits, unaligned##bits *place, uint##bits##_t value) { \
    hook(place, sizeof *place, REACH_WRITE, CALLER);                                             \
    *place = value;                                                                              \
  }

UNALIGNED(16)
UNALIGNED(32)
UNALIGNED(64)

/* rrcc turns these two off, since stacks are unwound when they are needed. */
ENTRY(void, __tsan_func_entry, const void *pc) {
  (void)pc;
}

ENTRY(void, __tsan_func_exit, void) {}

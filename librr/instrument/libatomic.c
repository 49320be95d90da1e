/* clang leaves to libatomic what it cannot do inline: 16 bytes, and structs that are larger or less
 * aligned than an instruction needs. That would hide them, so these stand in for libatomic's. */
#include <sched.h>

#include "instrument/atomics.h"

void *__wrap_memcpy(void *to, const void *from, size_t size);
int __wrap_memcmp(const void *a, const void *b, size_t size);

/* One for all instrumented modules, and for all objects, so that no order depends on addresses. */
__attribute__((weak, visibility("default"))) word32 rr_atomic_lock_;

/* Does as an exchange does; without `value`, as a load; with `expected`, only if that is there. */
static bool update_locked(size_t size, void *place, void *before, const void *value,
                          const void *expected) {
  while (__tsan_atomic32_exchange(&rr_atomic_lock_, 1, __ATOMIC_SEQ_CST)) sched_yield();
  const bool equal = !expected || __wrap_memcmp(place, expected, size) == 0;
  unsigned char *to = place, *out = before;
  const unsigned char *from = equal ? value : NULL;
  if (out && out == from) { /* an exchange in place */
    for (size_t i = 0; i < size; i++) {
      unsigned char byte = 0;
      __wrap_memcpy(&byte, to + i, 1);
      __wrap_memcpy(to + i, from + i, 1);
      __wrap_memcpy(out + i, &byte, 1);
    }
  } else {
    if (out && (!expected || !equal)) __wrap_memcpy(out, to, size);
    if (from) __wrap_memcpy(to, from, size);
  }
  __tsan_atomic32_store(&rr_atomic_lock_, 0, __ATOMIC_SEQ_CST);
  return equal;
}

#define UPDATE_WHOLE(bits)                                                               \
  if (size == (bits) / 8 && (uintptr_t)place % size == 0) {                              \
    word##bits new = 0, old = 0, guess = 0;                                              \
    if (value) __wrap_memcpy(&new, value, size);                                         \
    if (expected) {                                                                      \
      __wrap_memcpy(&guess, expected, size);                                             \
      old = __tsan_atomic##bits##_compare_exchange_val(place, guess, new, order, order); \
      if (old == guess) return true;                                                     \
    } else {                                                                             \
      old = value ? __tsan_atomic##bits##_exchange(place, new, order)                    \
                  : __tsan_atomic##bits##_load(place, order);                            \
    }                                                                                    \
    if (before) __wrap_memcpy(before, &old, size);                                       \
    return !expected;                                                                    \
  }

static bool update(size_t size, void *place, void *before, const void *value, const void *expected,
                   int order) {
  UPDATE_WHOLE(8)
  UPDATE_WHOLE(16)
  UPDATE_WHOLE(32)
  UPDATE_WHOLE(64)
  UPDATE_WHOLE(128)
  return update_locked(size, place, before, value, expected);
}

ENTRY(void, __wrap___atomic_load, size_t size, void *place, void *result, int order) {
  update(size, place, result, NULL, NULL, order);
}

ENTRY(void, __wrap___atomic_store, size_t size, void *place, const void *value, int order) {
  update(size, place, NULL, value, NULL, order);
}

ENTRY(void, __wrap___atomic_exchange, size_t size, void *place, const void *value, void *result,
      int order) {
  update(size, place, result, value, NULL, order);
}

ENTRY(bool, __wrap___atomic_compare_exchange, size_t size, void *place, void *expected,
      const void *value, int order) {
  return update(size, place, expected, value, expected, order);
}

ENTRY(word128, __wrap___atomic_load_16, word128 *place, int order) {
  return __tsan_atomic128_load(place, order);
}

ENTRY(void, __wrap___atomic_store_16, word128 *place, word128 value, int order) {
  __tsan_atomic128_store(place, value, order);
}

ENTRY(bool, __wrap___atomic_compare_exchange_16, word128 *place, word128 *expected, word128 value,
      int order, int failure) {
  return __tsan_atomic128_compare_exchange_strong(place, expected, value, order, failure);
}

#define WIDE(name)                                                                        \
  ENTRY(word128, __wrap___atomic_##name##_16, word128 *place, word128 value, int order) { \
    return __tsan_atomic128_##name(place, value, order);                                  \
  }

WIDE(exchange)
WIDE(fetch_add)
WIDE(fetch_sub)
WIDE(fetch_and)
WIDE(fetch_or)
WIDE(fetch_xor)
WIDE(fetch_nand)

/* The compiler leaves atomic operations to us. They stay atomic, for a program that is started
 * directly and for the libraries that it shares them with. */
#include "instrument/atomics.h"

#define DEFINE(type, name, ...) type name(__VA_ARGS__)

enum { ORDER_MASK = 7 }; /* the other bits are hints for lock elision */

INLINE struct lane *begin(const volatile void *place, size_t size, uint32_t flags, uintptr_t pc) {
  struct lane *lane = own_lane();
  if (likely(lane)) claim(lane, place, size, flags | REACH_ATOMIC, pc);
  return lane;
}

INLINE void end(struct lane *lane, enum remark_kind kind, const volatile void *place, size_t size,
                int order, uintptr_t pc) {
  if (unlikely(!lane)) return;
  remark(lane, kind, place, size, order & ORDER_MASK, pc);
  let_go(lane);
}

/* Only the __sync form of compare-and-swap is inline at 128 bits, so the rest is made of that.
 * `result` is in terms of `old`. */
#define WIDE_UPDATE(result)                                                  \
  __extension__({                                                            \
    word128 old = 0, seen = 0;                                               \
    do old = seen;                                                           \
    while ((seen = __sync_val_compare_and_swap(place, old, result)) != old); \
    old;                                                                     \
  })

#define UPDATE(bits, name, operation)                                                            \
  DEFINE(word##bits, __tsan_atomic##bits##_##name, volatile word##bits *place, word##bits value, \
         int order) {                                                                            \
    struct lane *lane = begin(place, sizeof value, REACH_WRITE, CALLER);                         \
    const word##bits before = operation;                                                         \
    end(lane, REMARK_UPDATE, place, sizeof value, order, CALLER);                                \
    return before;                                                                               \
  }

#define LOAD_AND_STORE(bits, load, store)                                                 \
  DEFINE(word##bits, __tsan_atomic##bits##_load, volatile word##bits *place, int order) { \
    struct lane *lane = begin(place, sizeof *place, 0, CALLER);                           \
    const word##bits value = load;                                                        \
    end(lane, REMARK_LOAD, place, sizeof value, order, CALLER);                           \
    return value;                                                                         \
  }                                                                                       \
  DEFINE(void, __tsan_atomic##bits##_store, volatile word##bits *place, word##bits value, \
         int order) {                                                                     \
    struct lane *lane = begin(place, sizeof value, REACH_WRITE, CALLER);                  \
    store;                                                                                \
    end(lane, REMARK_STORE, place, sizeof value, order, CALLER);                          \
  }

/* `expected` may be shared too: a lock-free stack passes its new node's link. */
#define COMPARE_EXCHANGE(bits)                                                                    \
  INLINE word##bits swap##bits(volatile word##bits *place, word##bits expected, word##bits value, \
                               int order, int failure, uintptr_t pc) {                            \
    struct lane *lane = begin(place, sizeof value, REACH_WRITE, pc);                              \
    const word##bits before = __sync_val_compare_and_swap(place, expected, value);                \
    const bool swapped = before == expected;                                                      \
    end(lane, swapped ? REMARK_UPDATE : REMARK_LOAD, place, sizeof value,                         \
        swapped ? order : failure, pc);                                                           \
    return before;                                                                                \
  }                                                                                               \
  DEFINE(word##bits, __tsan_atomic##bits##_compare_exchange_val, volatile word##bits *place,      \
         word##bits expected, word##bits value, int order, int failure) {                         \
    return swap##bits(place, expected, value, order, failure, CALLER);                            \
  }                                                                                               \
  DEFINE(int, __tsan_atomic##bits##_compare_exchange_strong, volatile word##bits *place,          \
         word##bits *expected, word##bits value, int order, int failure) {                        \
    hook(expected, sizeof value, 0, CALLER);                                                      \
    const word##bits guess = *expected;                                                           \
    const word##bits before = swap##bits(place, guess, value, order, failure, CALLER);            \
    if (before == guess) return true;                                                             \
    hook(expected, sizeof value, REACH_WRITE, CALLER);                                            \
    *expected = before;                                                                           \
    return false;                                                                                 \
  }                                                                                               \
  __typeof__(__tsan_atomic##bits##_compare_exchange_strong)                                       \
      __tsan_atomic##bits##_compare_exchange_weak                                                 \
      __attribute__((alias("__tsan_atomic" #bits "_compare_exchange_strong")));

#define FETCH(bits, name) \
  UPDATE(bits, fetch_##name, __atomic_fetch_##name(place, value, __ATOMIC_SEQ_CST))

#define ATOMICS(bits)                                                                    \
  LOAD_AND_STORE(bits, load_ordered(place),                                              \
                 (order & ORDER_MASK) == __ATOMIC_SEQ_CST ? store_ordered(place, value)  \
                                                          : store_release(place, value)) \
  UPDATE(bits, exchange, exchange(place, value))                                         \
  FETCH(bits, add)                                                                       \
  FETCH(bits, sub)                                                                       \
  FETCH(bits, and) FETCH(bits, or) FETCH(bits, xor) FETCH(bits, nand) COMPARE_EXCHANGE(bits)

/* NOLINTBEGIN(readability-non-const-parameter): the builtins write through them */
ATOMICS(8)
ATOMICS(16)
ATOMICS(32)
ATOMICS(64)

LOAD_AND_STORE(128, __sync_val_compare_and_swap(place, 0, 0), (void)WIDE_UPDATE(value))
UPDATE(128, exchange, WIDE_UPDATE(value))
UPDATE(128, fetch_add, WIDE_UPDATE(old + value))
UPDATE(128, fetch_sub, WIDE_UPDATE(old - value))
UPDATE(128, fetch_and, WIDE_UPDATE((old & value)))
UPDATE(128, fetch_or, WIDE_UPDATE(old | value))
UPDATE(128, fetch_xor, WIDE_UPDATE(old ^ value))
UPDATE(128, fetch_nand, WIDE_UPDATE(~(old &value)))
COMPARE_EXCHANGE(128)
/* NOLINTEND(readability-non-const-parameter) */

ENTRY(void, __tsan_atomic_thread_fence, int order) {
  if ((order & ORDER_MASK) == __ATOMIC_SEQ_CST) {
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
  } else {
    __atomic_thread_fence(__ATOMIC_ACQ_REL);
  }
  remark(own_lane(), REMARK_FENCE, NULL, 0, order & ORDER_MASK, CALLER);
}

ENTRY(void, __tsan_atomic_signal_fence, int order) {
  (void)order;
}

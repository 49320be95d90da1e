/* Atomic access to plain fields. The fields cannot be _Atomic: they lie inside the program's
 * pthread objects and in a struct that C++ shares. Whatever names no order is sequentially
 * consistent. */
#ifndef LIBRR_SUPPORT_ATOMICS_H
#define LIBRR_SUPPORT_ATOMICS_H

#include <stdbool.h>

#define load_relaxed(place) __atomic_load_n(place, __ATOMIC_RELAXED)
#define load_acquire(place) __atomic_load_n(place, __ATOMIC_ACQUIRE)
#define load_ordered(place) __atomic_load_n(place, __ATOMIC_SEQ_CST)
#define store_relaxed(place, value) __atomic_store_n(place, value, __ATOMIC_RELAXED)
#define store_release(place, value) __atomic_store_n(place, value, __ATOMIC_RELEASE)
#define store_ordered(place, value) __atomic_store_n(place, value, __ATOMIC_SEQ_CST)
#define exchange(place, value) __atomic_exchange_n(place, value, __ATOMIC_SEQ_CST)
#define fetch_add(place, value) __atomic_fetch_add(place, value, __ATOMIC_SEQ_CST)
#define fetch_sub(place, value) __atomic_fetch_sub(place, value, __ATOMIC_SEQ_CST)
#define fetch_or(place, value) __atomic_fetch_or(place, value, __ATOMIC_SEQ_CST)
#define fetch_and(place, value) __atomic_fetch_and(place, value, __ATOMIC_SEQ_CST)
#define compare_exchange(place, expected, value) \
  __atomic_compare_exchange_n(place, expected, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)

#endif

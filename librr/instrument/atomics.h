/* The compilers' names for atomic operations. `order` and `failure` are __ATOMIC_ constants. */
#ifndef LIBRR_INSTRUMENT_ATOMICS_H
#define LIBRR_INSTRUMENT_ATOMICS_H

#include "instrument/instrument.h"

typedef uint8_t word8;
typedef uint16_t word16;
typedef uint32_t word32;
typedef uint64_t word64;
typedef unsigned __int128 word128;

#define DECLARE_ATOMICS(bits)                                                                     \
  typedef word##bits update##bits(volatile word##bits *place, word##bits value, int order);       \
  update##bits __tsan_atomic##bits##_exchange, __tsan_atomic##bits##_fetch_add,                   \
      __tsan_atomic##bits##_fetch_sub, __tsan_atomic##bits##_fetch_and,                           \
      __tsan_atomic##bits##_fetch_or, __tsan_atomic##bits##_fetch_xor,                            \
      __tsan_atomic##bits##_fetch_nand;                                                           \
  word##bits __tsan_atomic##bits##_load(volatile word##bits *place, int order);                   \
  void __tsan_atomic##bits##_store(volatile word##bits *place, word##bits value, int order);      \
  word##bits __tsan_atomic##bits##_compare_exchange_val(                                          \
      volatile word##bits *place, word##bits expected, word##bits value, int order, int failure); \
  int __tsan_atomic##bits##_compare_exchange_strong(                                              \
      volatile word##bits *place, word##bits *expected, word##bits value, int order, int failure);

DECLARE_ATOMICS(8)
DECLARE_ATOMICS(16)
DECLARE_ATOMICS(32)
DECLARE_ATOMICS(64)
DECLARE_ATOMICS(128)

#endif

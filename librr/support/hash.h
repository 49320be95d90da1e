/* Hashing of single words. The trace format rests on the multiplier,
 * so that may never change. */
#ifndef LIBRR_SUPPORT_HASH_H
#define LIBRR_SUPPORT_HASH_H

#include <stdint.h>

/* 2^64 over the golden ratio: a product with it has all of a word in its upper bits. */
#define HASH_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

/* A key's place in a table of 2 to the power `bits`. */
static inline uint64_t hash_place(uint64_t key, int bits) {
  return key * HASH_MULTIPLIER >> (64 - bits);
}

/* The same for equal arguments, and otherwise as if random: SplitMix64's finaliser. */
static inline uint64_t hash_pair(uint64_t a, uint64_t b) {
  uint64_t bits = a * HASH_MULTIPLIER + b;
  bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
  return bits ^ bits >> 31;
}

#endif

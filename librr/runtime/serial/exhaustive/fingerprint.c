#include "runtime/serial/exhaustive/fingerprint.h"

#include <string.h>

enum { WORD = sizeof(uint64_t), STRIDE = 8 };

static uint64_t term(uintptr_t place, uint64_t word, struct lookout *lookout) {
  if (!word) return 0;
  for (uint32_t i = 0; lookout && i < lookout->count; i++) {
    const struct range *range = &lookout->ranges[i];
    if (word - range->start < range->end - range->start && range != lookout->own)
      lookout->found |= UINT64_C(1) << i;
  }
  return fingerprint_chain(place, word);
}

static uint64_t word_at(const uint8_t *bytes) {
  uint64_t word = 0;
  memcpy(&word, bytes, WORD);
  return word;
}

static bool is_zero(const uint8_t *bytes) {
  uint64_t any = 0;
#pragma GCC unroll 8
  for (int i = 0; i < STRIDE; i++) any |= word_at(bytes + i * WORD);
  return !any;
}

uint64_t fingerprint_of(const void *bytes, size_t size, uintptr_t place, struct lookout *lookout) {
  const uint8_t *start = bytes;
  uint64_t sum = 0;
  size_t at = 0;
  while (size - at >= WORD) {
    const size_t words = size - at >= STRIDE * WORD ? STRIDE : 1;
    const size_t end = at + words * WORD;
    if (words == STRIDE && is_zero(start + at)) at = end;
    for (; at < end; at += WORD) sum += term(place + at, word_at(start + at), lookout);
  }
  uint64_t rest = 0;
  for (size_t i = size; i > at; i--) rest = rest << 8 | start[i - 1];
  return sum + term(place + at, rest, NULL);
}

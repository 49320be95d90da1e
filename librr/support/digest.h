/* A fast 64-bit digest of a stream of bytes, the same however the stream is cut into pieces. It
 * notices accidents, not forgery. Free of dependencies: the runtime includes it. */
#ifndef LIBRR_SUPPORT_DIGEST_H
#define LIBRR_SUPPORT_DIGEST_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "support/hash.h"

enum { DIGEST_LANES = 4, DIGEST_STRIPE = DIGEST_LANES * sizeof(uint64_t) };

/* All zero is the empty stream. The lanes are independent, so their multiplications overlap. */
struct digest {
  uint64_t lanes[DIGEST_LANES];
  uint64_t bytes;
  uint8_t pending[DIGEST_STRIPE]; /* the first bytes % DIGEST_STRIPE of the next stripe */
};

/* One to one in each argument, so a single changed word always changes its lane. */
static inline uint64_t digest_mix(uint64_t state, uint64_t word) {
  const uint64_t product = (state + word + 1) * HASH_MULTIPLIER;
  return product ^ product >> 29;
}

static inline void digest_stripes(struct digest *digest, const uint8_t *bytes, size_t count) {
  uint64_t lanes[DIGEST_LANES];
  memcpy(lanes, digest->lanes, sizeof lanes);
  for (; count; count--) {
#pragma GCC unroll 4
    for (int lane = 0; lane < DIGEST_LANES; lane++, bytes += sizeof(uint64_t)) {
      uint64_t word = 0;
      memcpy(&word, bytes, sizeof word);
      lanes[lane] = digest_mix(lanes[lane], word);
    }
  }
  memcpy(digest->lanes, lanes, sizeof lanes);
}

static inline void digest_add(struct digest *digest, const void *data, size_t size) {
  const uint8_t *bytes = data;
  const size_t held = digest->bytes % DIGEST_STRIPE;
  digest->bytes += size;
  if (held) {
    const size_t part = size < DIGEST_STRIPE - held ? size : DIGEST_STRIPE - held;
    memcpy(digest->pending + held, bytes, part);
    if (held + part < DIGEST_STRIPE) return;
    digest_stripes(digest, digest->pending, 1);
    bytes += part;
    size -= part;
  }
  digest_stripes(digest, bytes, size / DIGEST_STRIPE);
  memcpy(digest->pending, bytes + size - size % DIGEST_STRIPE, size % DIGEST_STRIPE);
}

/* Never 0, which can therefore stand for a digest that is unknown. */
static inline uint64_t digest_value(const struct digest *digest) {
  struct digest padded = *digest;
  const size_t held = digest->bytes % DIGEST_STRIPE;
  memset(padded.pending + held, 0, DIGEST_STRIPE - held);
  digest_stripes(&padded, padded.pending, 1);
  uint64_t value = digest->bytes;
  for (int lane = 0; lane < DIGEST_LANES; lane++) value = digest_mix(value, padded.lanes[lane]);
  return value ? value : 1;
}

static inline uint64_t digest_bytes(const void *data, size_t size) {
  struct digest digest = {0};
  digest_add(&digest, data, size);
  return digest_value(&digest);
}

#endif

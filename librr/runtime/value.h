/* The value of a wrapped variable, which follows its rr_object. */
#ifndef LIBRR_RUNTIME_VALUE_H
#define LIBRR_RUNTIME_VALUE_H

#include <librr.h>
#include <stddef.h>
#include <string.h>

#include "support/hash.h"

/* 0 if the object guards data that we do not know. */
static inline uint32_t value_size(uint32_t shape) {
  return shape >> RR_SHAPE_SIZE_SHIFT_;
}

static inline const uint8_t *value_bytes(const rr_object *object, uint32_t shape) {
  const size_t alignment = (size_t)1 << (shape >> RR_SHAPE_ALIGN_SHIFT_ & 0xf);
  return (const uint8_t *)object + (alignment > sizeof *object ? alignment : sizeof *object);
}

/* Equal for equal values, and exact up to 8 bytes. The version stands in for unknown data. The
 * caller holds the object. */
static inline uint64_t value_digest(const rr_object *object, uint32_t shape) {
  const uint32_t size = value_size(shape);
  uint64_t digest = size ? 0 : object->rr_version;
  for (uint32_t at = 0; at < size; at += sizeof digest) {
    uint64_t part = 0;
    memcpy(&part, value_bytes(object, shape) + at,
           size - at < sizeof part ? size - at : sizeof part);
    digest = (digest ^ digest >> 29) * HASH_MULTIPLIER + part;
  }
  return digest;
}

#endif

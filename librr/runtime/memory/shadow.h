/* The shadow has a cell for each 64-byte line of memory, which says who may use the line. Lines far
 * apart may share a cell, which costs time and nothing else. A cell is one of:
 *
 *     00 lane stamp   A lease: that lane may read and write, until it settles access `stamp`. It
 *                     settles at every event, so what is handed over under a lock is free to take.
 *                     Zero is a lease that has run out.
 *     00 lane 1...1   The same for good, for a line that its owner keeps coming back to.
 *     11 readers      Each lane with a bit here may read.
 *
 * The second bit is inverted while a thread has locked the cell to change it. */
#ifndef LIBRR_RUNTIME_MEMORY_SHADOW_H
#define LIBRR_RUNTIME_MEMORY_SHADOW_H

#include "channel/memory.h"

enum {
  LINE_SHIFT = 6,
  LINE_BYTES = 1 << LINE_SHIFT,
  SHADOW_CELLS = 1 << (32 - LINE_SHIFT),
  STAMP_BITS = 47,

  /* Later lanes share the bits of a few classes. Such a bit does not show that this reader is
   * ordered after the last write, so their reads of shared lines all take the slow path. */
  PRIVATE_READERS = 53,
  READER_CLASSES = 8,
};

#define STAMP_FOR_GOOD ((UINT64_C(1) << STAMP_BITS) - 1)
#define CELL_SHARED (UINT64_C(3) << 62)
#define CELL_LOCK (UINT64_C(1) << 62)
#define CELL_NO_READER (UINT64_C(1) << (PRIVATE_READERS + READER_CLASSES)) /* is never set */

/* Consecutive within each 4 GiB of addresses, but for wrapping round. */
static inline uint32_t cell_index(uint64_t address) {
  return ((uint32_t)address + (uint32_t)(address >> 32) * UINT32_C(0x9e3779c0)) >> LINE_SHIFT;
}

/* An aligned word never does, which is one test for the hooks. */
static inline __attribute__((always_inline)) bool crosses_lines(uint64_t address, uint64_t size) {
  const bool is_word = __builtin_constant_p(size) && size <= LINE_BYTES && !(size & (size - 1));
  if (is_word && __builtin_expect(address % size == 0, 1)) return false;
  return address % LINE_BYTES + size > LINE_BYTES;
}

static inline uint64_t cell_lease(uint32_t lane, uint64_t stamp) {
  return (uint64_t)lane << STAMP_BITS | stamp;
}

static inline bool cell_is_locked(uint64_t cell) {
  return (cell >> 63 ^ cell >> 62) & 1;
}

static inline bool cell_is_shared(uint64_t cell) {
  return cell >> 63;
}

static inline uint32_t cell_owner(uint64_t cell) {
  return (uint32_t)((cell & ~CELL_SHARED) >> STAMP_BITS);
}

static inline uint64_t cell_stamp(uint64_t cell) {
  return cell & STAMP_FOR_GOOD;
}

static inline uint32_t reader_class(uint32_t lane) {
  return lane < PRIVATE_READERS ? lane
                                : PRIVATE_READERS + (lane - PRIVATE_READERS) % READER_CLASSES;
}

/* A lane's `key` is its cell for good, so that for one of its own cells the difference is how far
 * the stamp is from the greatest, and for any other cell more than that can be. */
static inline bool cell_allows(const struct lane *lane, uint64_t cell, bool write) {
  return __builtin_expect((cell ^ lane->key) < lane->horizon, 1) ||
         (!write && !(~cell & lane->reader));
}

#endif

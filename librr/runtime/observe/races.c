#include "runtime/observe/races.h"

#include "runtime/observe/arena.h"
#include "runtime/observe/outbox.h"
#include "runtime/observe/witness.h"
#include "support/hash.h"

enum {
  TABLE_BITS = 18,
  PROBES = 64,
  /* One helper function may race on many variables, so a pair is reported at several addresses:
   * at a few in any case, and then at one in each page. */
  ADDRESSES = 16,
  PAGES = 64,
  PAGE_BITS = 12,
};

static struct tally { uint64_t key, count; } * tallies;

/* NULL if the table is too full. */
static uint64_t *tally_of(uint64_t key) {
  struct tally *table = ARENA_TABLE(&tallies, (1 << TABLE_BITS) + PROBES);
  struct tally *tally = &table[hash_place(key, TABLE_BITS)];
  for (const struct tally *end = tally + PROBES; tally < end; tally++) {
    uint64_t occupant = load_relaxed(&tally->key);
    if ((!occupant && compare_exchange(&tally->key, &occupant, key)) || occupant == key)
      return &tally->count;
  }
  return NULL;
}

static uint64_t mix(uint64_t bits) {
  return hash_place(bits ^ bits >> 23, 64) ^ bits;
}

bool races_is_news(uintptr_t address, uint32_t site, uint32_t earlier_site) {
  const uint64_t pair = (mix(site) + mix(earlier_site)) | 1;
  uint64_t *reported = tally_of(pair);
  if (!reported || load_relaxed(reported) >= ADDRESSES + PAGES) return false;
  const uintptr_t place = load_relaxed(reported) < ADDRESSES ? address : address >> PAGE_BITS;
  uint64_t *seen = tally_of(mix(pair + mix(place)) | 1);
  if (!seen || load_relaxed(seen) || exchange(seen, 1)) return false;
  fetch_add(reported, 1);
  return true;
}

void races_report(uintptr_t address, uint32_t flags, uintptr_t pc, const struct touch *earlier) {
  struct observation race = witness_observation(OBSERVED_RACE, address);
  race.stack = outbox_stack(pc);
  race.access = (struct touch){race.thread, flags, witness->accesses, witness->size, pc};
  race.earlier = *earlier;
  race.spot = witness_locate(address);
  outbox_send(&race);
}

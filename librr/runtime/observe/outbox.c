#include "runtime/observe/outbox.h"

#include "channel/observer.h"
#include "runtime/modules.h"
#include "runtime/observe/arena.h"
#include "runtime/observe/observe.h"
#include "runtime/observe/unwind.h"
#include "runtime/sleep.h"
#include "support/hash.h"

enum { STACK_BITS = 18 };

struct known_stack {
  uint64_t hash; /* wide enough to stand for the frames */
  uint32_t index;
  struct known_stack *next;
};

static uint32_t store_stack(const uint64_t *frames, uint32_t count) {
  const uint64_t at = fetch_add(&observer_area->stack_words, count + 1);
  if (at + count + 1 > OBSERVER_STACK_WORDS) return 0;
  observer_area->stacks[at] = count;
  for (uint32_t i = 0; i < count; i++) {
    observer_area->stacks[at + 1 + i] = frames[i];
    modules_find(frames[i] - 1);
  }
  return (uint32_t)at + 1;
}

static uint32_t intern(const uint64_t *frames, uint32_t count) {
  static struct known_stack **table;
  uint64_t hash = count;
  for (uint32_t i = 0; i < count; i++) hash = hash_place((hash ^ hash >> 29) + frames[i], 64);
  struct known_stack **bucket = &ARENA_TABLE(&table, 1 << STACK_BITS)[hash_place(hash, STACK_BITS)];
  struct known_stack *first = load_acquire(bucket);
  for (const struct known_stack *known = first; known; known = known->next)
    if (known->hash == hash) return known->index;
  const uint32_t index = store_stack(frames, count);
  if (!index) return 0;
  struct known_stack *known = arena_take(sizeof *known);
  *known = (struct known_stack){hash, index, first};
  while (!compare_exchange(bucket, &known->next, known)) continue;
  return index;
}

uint32_t outbox_stack(uintptr_t from) {
  uint64_t frames[OBSERVER_FRAMES];
  const uint32_t count = unwind_stack(frames, OBSERVER_FRAMES);
  uint32_t first = 0;
  while (first < count && frames[first] != from) first++;
  return first < count ? intern(frames + first, count - first) : intern(frames, count);
}

void outbox_send(const struct observation *observation) {
  struct observer_area *area = observer_area;
  const uint64_t position = fetch_add(&area->claimed, 1);
  while (position - load_acquire(&area->taken) >= OBSERVER_RING) sleep_until_launcher_caught_up();
  struct observer_cell *cell = &area->ring[position % OBSERVER_RING];
  cell->observation = *observation;
  store_release(&cell->stamp, position + 1);
  if (position % (OBSERVER_RING / 4) == OBSERVER_RING / 4 - 1) channel_ring_bell(runtime.channel);
}

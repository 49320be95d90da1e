/* A lease that has run out changes hands by one compare-and-swap. For anything else the thread
 * parks its gate, locks all the cells that it needs in ascending order, revokes them, and unlocks
 * them only with its gate open again. So nobody waits in a circle, and it gets to make its access.
 *
 * What a cell becomes is left to chance, which needs no history: a line that its owner keeps
 * renewing soon is its own for good, and one that readers keep taking from each other soon is
 * shared. */
#include "runtime/memory/claim.h"

#include <sys/mman.h>

#include "runtime/memory/footprint.h"
#include "runtime/memory/gate.h"
#include "runtime/memory/revoke.h"
#include "runtime/memory/vigil.h"

enum {
  RENEWALS_TO_KEEP = 256,
  BULK_RENEWALS_TO_KEEP = 4,
  BULK_ACCESSES = 4096, /* since it last settled: this is no critical section */
  READS_TO_SHARE = 8,
  QUIET_READS_TO_SHARE = 256,
  READS_TO_TRUST = 64,
  MOST_DOUBT = 1 << 12,
  LOCK_SPINS = 400,
  LONGEST_NAP_LOG2 = 7,
  TENURE_SPINS = 128,
  LINGER_SPINS = 24,
  READS_TO_LINGER = 4,
};

/* In an origin, which is otherwise a lease. */
#define ORIGIN_AWAY CELL_LOCK

static uint64_t *cells;
static uint64_t *origins; /* for a shared cell: the access that each new reader must come after */

/* How often a writer has had to revoke other readers. Only a hint. */
static struct { _Alignas(CACHE_LINE) uint32_t count; } regrets;

void claim_prepare(void) {
  const size_t bytes = 2 * sizeof *cells * SHADOW_CELLS;
  cells = runtime_map(bytes);
  origins = cells + SHADOW_CELLS;
  SYSCALL(SYS_madvise, cells, bytes, MADV_DONTDUMP);
  SYSCALL(SYS_madvise, cells, bytes, MADV_DONTFORK);
  SYSCALL(SYS_madvise, cells, bytes, MADV_NOHUGEPAGE);
  revoke_prepare();
}

void claim_start(struct thread *self) {
  struct lane *lane = &self->slot->lane;
  const uint32_t index = lane_index(lane);
  lane->cells = cells;
  lane->reader = CELL_SHARED | (index < PRIVATE_READERS ? UINT64_C(1) << index : CELL_NO_READER);
  self->memory.luck = (uint32_t)(runtime.channel->seed + self->number);
}

static uint32_t draw(struct thread *self, uint32_t bound) {
  self->memory.luck = self->memory.luck * 1664525 + 1013904223;
  return (uint32_t)((uint64_t)self->memory.luck * bound >> 32);
}

static uint64_t reader_bit(const struct lane *lane) {
  return UINT64_C(1) << reader_class(lane_index(lane));
}

static uint64_t new_lease(const struct lane *lane) {
  return cell_lease(lane_index(lane), lane->count);
}

static bool is_foreign(const struct lane *lane, uint64_t cell) {
  return cell && cell_owner(cell) != lane_index(lane);
}

/* A line that is `in_use` by another thread is likelier to be read at once by several than one that
 * came with a lock. While sharing has done no harm anywhere for a while, it is not left to chance;
 * the more harm it has done, the longer that while is. */
static bool should_share(struct thread *self, bool in_use) {
  struct memory_state *state = &self->memory;
  const uint32_t doubt = state->regrets < MOST_DOUBT ? state->regrets : MOST_DOUBT;
  if (state->trust < READS_TO_TRUST * (1 + doubt)) {
    state->trust++;
  } else if (state->regrets == load_relaxed(&regrets.count)) {
    return true;
  } else {
    state->regrets = load_relaxed(&regrets.count);
    state->trust = 0;
  }
  return !draw(self, in_use ? READS_TO_SHARE : QUIET_READS_TO_SHARE);
}

static bool should_keep(struct thread *self, const struct lane *lane) {
  const bool bulk = lane->count - lane->settled > BULK_ACCESSES;
  return !draw(self, bulk ? BULK_RENEWALS_TO_KEEP : RENEWALS_TO_KEEP);
}

/* What an unshared cell becomes. */
static uint64_t successor(struct thread *self, const struct lane *lane, uint64_t cell, bool write) {
  if (is_foreign(lane, cell)) {
    const bool in_use = cell_stamp(cell) > peer_of(self, cell_owner(cell))->expired;
    return !write && should_share(self, in_use) ? CELL_SHARED | reader_bit(lane) : new_lease(lane);
  }
  return cell == lane->key || (cell && should_keep(self, lane)) ? lane->key : new_lease(lane);
}

static void follow_owner(struct thread *self, uint32_t index, uint32_t owner, struct past past,
                         uint64_t cell) {
  if (cell_is_shared(cell))
    origins[index] = cell_lease(owner, past.number) | (past.away ? ORIGIN_AWAY : 0);
  ledger_depend(self, owner, past);
}

/* The origin stays while our bit is set and our access is to come. */
static void follow_origin(struct thread *self, uint32_t index) {
  const uint64_t origin = origins[index];
  ledger_depend(self, cell_owner(origin), (struct past){cell_stamp(origin), origin & ORIGIN_AWAY});
}

static bool take_shared_at_once(struct thread *self, struct lane *lane, uint32_t index,
                                uint64_t cell, bool write) {
  if (write) return cell == lane->reader && compare_exchange(&cells[index], &cell, new_lease(lane));
  const uint64_t joined = cell | reader_bit(lane);
  if (cell != joined && !compare_exchange(&cells[index], &cell, joined)) return false;
  follow_origin(self, index);
  return true;
}

static bool take_foreign_at_once(struct thread *self, struct lane *lane, uint32_t index,
                                 uint64_t cell, bool write) {
  const uint32_t owner = cell_owner(cell);
  struct peer *peer = peer_of(self, owner);
  const uint64_t expired =
      cell_stamp(cell) <= peer->expired ? peer->expired : load_acquire(&lane_at(owner)->settled);
  if (cell_stamp(cell) > expired) return false;
  const uint64_t next = successor(self, lane, cell, write);
  if (!compare_exchange(&cells[index], &cell, cell_is_shared(next) ? next ^ CELL_LOCK : next))
    return false;
  if (expired == peer->expired && !cell_is_shared(next)) return true;
  follow_owner(self, index, owner, (struct past){.number = expired}, next);
  peer->expired = expired;
  if (cell_is_shared(next)) store_release(&cells[index], next);
  return true;
}

/* A line taken from another thread must be the access's `last`: if we parked after that, a third
 * could take it from us without being ordered after the access, and so after that thread. */
static inline bool take_at_once(struct thread *self, struct lane *lane, uint32_t index, bool write,
                                bool last) {
  uint64_t cell = load_acquire(&cells[index]);
  if (cell_allows(lane, cell, write)) return true;
  if (cell_is_locked(cell)) return false;
  if (cell_is_shared(cell)) return take_shared_at_once(self, lane, index, cell, write);
  if (is_foreign(lane, cell)) return last && take_foreign_at_once(self, lane, index, cell, write);
  return compare_exchange(&cells[index], &cell, successor(self, lane, cell, write));
}

static bool take_all_at_once(struct thread *self, struct lane *lane,
                             const struct footprint *footprint) {
  const struct run *end = footprint->runs + footprint->count;
  for (const struct run *run = footprint->runs; run < end; run++)
    for (uint32_t index = run->first; index < run->end; index++)
      if (!take_at_once(self, lane, index, run->write, run + 1 == end && index + 1 == run->end))
        return false;
  return true;
}

static void back_off(uint32_t tries) {
  const uint32_t spins = runtime.cores > 1 ? LOCK_SPINS : 0;
  if (tries < spins) {
    cpu_relax();
  } else {
    nap(8 * MICROSECOND << (tries - spins < LONGEST_NAP_LOG2 ? tries - spins : LONGEST_NAP_LOG2));
  }
}

/* Returns the cell as it was. Whoever had it locked often gets a moment to use it, or two threads
 * that hammer one line would log a dependency for every access. */
static uint64_t lock_cell(struct thread *self, uint32_t index) {
  uint64_t *place = &cells[index];
  for (uint32_t tries = 0;;) {
    uint64_t cell = load_relaxed(place);
    if (!cell_is_locked(cell) && compare_exchange(place, &cell, cell ^ CELL_LOCK)) return cell;
    while (cell_is_locked(load_relaxed(place))) back_off(tries++);
    for (uint32_t spins = draw(self, 2) * draw(self, TENURE_SPINS); spins; spins--) cpu_relax();
  }
}

static void revoke_reader(struct thread *self, uint32_t reader, uint32_t index) {
  struct lane *holder = lane_at(reader);
  if (holder != &self->slot->lane && load_acquire(&holder->image) == runtime.channel->images)
    ledger_depend(self, reader, revoke_cell(holder, index, STAMP_FOR_GOOD));
}

static void revoke_readers(struct thread *self, uint32_t index, uint64_t cell) {
  store_relaxed(&regrets.count, load_relaxed(&regrets.count) + 1);
  const uint32_t used = load_ordered(&runtime.channel->memory.lanes_used);
  for (uint64_t bits = cell & ~CELL_SHARED; bits; bits &= bits - 1) {
    const uint32_t first = (uint32_t)__builtin_ctzll(bits);
    const uint32_t end = first < PRIVATE_READERS ? first + 1 : used;
    for (uint32_t reader = first; reader < end; reader += READER_CLASSES)
      revoke_reader(self, reader, index);
  }
}

/* Returns what the locked cell is to become. */
static uint64_t take_locked(struct thread *self, struct lane *lane, uint32_t index, uint64_t cell,
                            bool write) {
  if (cell_is_shared(cell) && write) {
    revoke_readers(self, index, cell);
    return new_lease(lane);
  }
  if (cell_is_shared(cell)) {
    follow_origin(self, index);
    return cell | reader_bit(lane);
  }
  const uint64_t next = successor(self, lane, cell, write);
  if (!is_foreign(lane, cell)) return next;
  const uint32_t owner = cell_owner(cell);
  struct past past = {.number = peer_of(self, owner)->expired};
  if (cell_stamp(cell) > past.number) past = revoke_cell(lane_at(owner), index, cell_stamp(cell));
  follow_owner(self, index, owner, past, next);
  /* Leases run out only at the very numbers that the owner settles. */
  if (past.number == load_acquire(&lane_at(owner)->settled))
    peer_of(self, owner)->expired = past.number;
  return next;
}

static void take_all_by_waiting(struct thread *self, struct lane *lane,
                                const struct footprint *footprint) {
  gate_settle(lane, lane->count - 1);
  gate_park(lane);
  const uint32_t first = footprint_next(footprint, 0);
  for (uint32_t at = first; at < SHADOW_CELLS; at = footprint_next(footprint, at + 1)) {
    const uint64_t cell = lock_cell(self, at);
    const uint64_t next = take_locked(self, lane, at, cell, footprint_writes(footprint, at));
    store_relaxed(&cells[at], next ^ CELL_LOCK);
  }
  gate_open(lane);
  for (uint32_t at = first; at < SHADOW_CELLS; at = footprint_next(footprint, at + 1))
    store_release(&cells[at], load_relaxed(&cells[at]) ^ CELL_LOCK);
}

/* Natively, the write that follows a read of a contended line takes a cache miss to land, and that
 * is when updates get lost. Here it would follow before anybody could ask, so some reads wait. */
static void linger(struct thread *self, const struct lane *lane) {
  const struct reach *reach = &lane->reaches[lane->count & 1];
  if (reach->shape & REACH_WRITE || reach_size(reach) > sizeof(uint64_t) || runtime.cores == 1 ||
      draw(self, READS_TO_LINGER))
    return;
  for (uint32_t spins = LINGER_SPINS; spins && load_relaxed(&lane->stop); spins--) cpu_relax();
}

__attribute__((noinline)) static void claim_slowly(struct thread *self, struct lane *lane) {
  if (lane->count >= load_relaxed(&lane->stop)) {
    gate_settle(lane, lane->count - 1);
    gate_open(lane);
  }
  struct footprint footprint;
  footprint_of(&footprint, lane->reaches, lane->count);
  if (take_all_at_once(self, lane, &footprint)) return;
  take_all_by_waiting(self, lane, &footprint);
  vigil_note_contents(lane);
  linger(self, lane);
}

/* While the gate stays open, the right for a joined access before this one is still ours. */
void claim_access(struct thread *self, struct lane *lane) {
  const struct reach *reach = &lane->reaches[lane->count & 1];
  __builtin_prefetch((const void *)reach->address); /* or its miss would wait for the cell's */
  if (lane->count >= load_relaxed(&lane->stop) || !reach_size(reach) ||
      crosses_lines(reach->address, reach_size(reach)) ||
      !take_at_once(self, lane, cell_index(reach->address), reach->shape & REACH_WRITE, true))
    claim_slowly(self, lane);
}

void claim_pause(struct thread *self, struct lane *lane) {
  const uint64_t count = lane->count;
  if (count == lane->settled) return;
  ledger_count(self, lane, count);
  gate_settle(lane, count);
  store_release(&lane->reaches[count & 1].shape, 0);
  if (unlikely((load_relaxed(&lane->gate) & GATE_STATE) > GATE_OPEN)) gate_park(lane);
}

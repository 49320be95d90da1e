#include "runtime/observe/shadow.h"

#include "runtime/observe/arena.h"
#include "runtime/observe/races.h"

enum { ALWAYS_MARKED = CELL_PAGE }; /* of a freed block; beyond that, only pages once accessed */

struct cell {
  uint64_t state;
  uint32_t site;
};

/* One word's cells. */
struct list {
  struct sheet *sheet;
  size_t row;
};

static struct list list_at(struct sheet *sheet, uintptr_t word) {
  return (struct list){sheet, cells_row(word)};
}

static struct sheet *sheet_of(struct list list, uint32_t index) {
  return likely(index < CELLS_IN_ROW) ? list.sheet : ARENA_TABLE(&list.sheet->overflow, 1);
}

static uint64_t *state_at(struct list list, uint32_t index) {
  return &sheet_of(list, index)->states[list.row][index % CELLS_IN_ROW];
}

static uint32_t *site_at(struct list list, uint32_t index) {
  return &sheet_of(list, index)->sites[list.row][index % CELLS_IN_ROW];
}

/* 0 past the end. */
static inline uint64_t peek(struct list list, uint32_t index) {
  if (index >= CELLS_IN_ROW && (index == LONGEST_LIST || !load_acquire(&list.sheet->overflow)))
    return 0;
  return load_relaxed(state_at(list, index));
}

static uint32_t lane_of(uint64_t state) {
  return (uint32_t)(state & CELL_LANE) >> CELL_LANE_SHIFT;
}

static uint32_t flags_of(uint64_t state) {
  return (uint32_t)(state & CELL_FLAGS) >> CELL_FLAGS_SHIFT;
}

static uint64_t state_of(const struct view *view, uint32_t flags) {
  return view->time << CELL_TIME_SHIFT | view->lane << CELL_LANE_SHIFT | flags << CELL_FLAGS_SHIFT;
}

static bool is_this_epoch(const struct view *view, uint64_t state) {
  return lane_of(state) == view->lane && state >> CELL_TIME_SHIFT > view->epoch;
}

static bool is_ordered(const struct view *view, uint64_t state) {
  return lane_of(state) == view->lane ||
         state >> CELL_TIME_SHIFT <= clock_time(&view->known, lane_of(state));
}

/* Whether whatever conflicts with `weak` also conflicts with `strong`. */
static bool covers(uint64_t strong, uint64_t weak) {
  return !((weak & ~strong & (CELL_BYTES | CELL_WRITES)) | (strong & ~weak & CELL_ATOMIC));
}

static bool conflict(uint64_t one, uint64_t other) {
  return one & other & CELL_BYTES && (one | other) & CELL_WRITES && !(one & other & CELL_ATOMIC);
}

__attribute__((noinline)) static void report(uintptr_t word, uint64_t now, uintptr_t pc,
                                             struct cell before) {
  const uintptr_t address = word + (uintptr_t)__builtin_ctzll(now & before.state);
  if (!races_is_news(address, (uint32_t)pc, before.site)) return;
  struct touch earlier = {.flags = flags_of(before.state), .pc = cells_site_address(before.site)};
  earlier.thread =
      lane_tenant(lane_of(before.state), before.state >> CELL_TIME_SHIFT, &earlier.number);
  races_report(address, flags_of(now), pc, &earlier);
}

/* Bytes that one instruction accesses in a row share a cell, or a loop would fill the list. */
static bool may_share_cell(const struct view *view, uint64_t now, uint64_t before) {
  uint64_t beyond_two = now & CELL_BYTES;
  beyond_two &= beyond_two - 1;
  beyond_two &= beyond_two - 1;
  return !beyond_two && is_this_epoch(view, before) && !((now ^ before) & CELL_FLAGS);
}

/* When the list is full: a read is worth less than a write, what is ordered less than what is not,
 * and the thread's own less than another's. */
static uint32_t cheapest(const struct view *view, struct list list) {
  uint32_t choice = 0, lowest = UINT32_MAX;
  for (uint32_t i = 0; i < LONGEST_LIST; i++) {
    const uint32_t index = (uint32_t)(i + view->time) % LONGEST_LIST;
    const uint64_t state = peek(list, index);
    const uint32_t worth = (state & CELL_WRITES ? 4U : 0U) + (is_ordered(view, state) ? 0U : 2U) +
                           (lane_of(state) != view->lane);
    if (worth < lowest) lowest = worth, choice = index;
  }
  return choice;
}

/* Only a write does this, which is alone in the word. It is in the cell `own`. */
static void drop_covered(const struct view *view, struct list list, uint32_t own, uint32_t count) {
  for (uint32_t i = count - 1; i > own; i--) {
    if (!covers(peek(list, own), peek(list, i)) || !is_ordered(view, peek(list, i))) continue;
    count--;
    *site_at(list, i) = *site_at(list, count);
    store_relaxed(state_at(list, i), peek(list, count));
    store_relaxed(state_at(list, count), 0);
  }
}

/* Returns false if another reader got to the chosen cell first. */
static inline bool check_and_store(const struct view *view, struct list list, uintptr_t word,
                                   uint64_t now, uintptr_t pc) {
  uint32_t count = 0, home = LONGEST_LIST;
  uint64_t replaced = 0, stored = now;
  for (uint64_t before = 0; (before = peek(list, count)); count++) {
    const bool ordered = is_ordered(view, before);
    if (unlikely(before & CELL_FREES || !ordered)) {
      if (conflict(now, before))
        report(word, now, pc, (struct cell){before, *site_at(list, count)});
      if (before & CELL_FREES) return true;
    } else if (is_this_epoch(view, before) && covers(before, now)) {
      return true;
    } else if (home == LONGEST_LIST && covers(now, before)) {
      home = count, replaced = before;
    } else if (home == LONGEST_LIST && may_share_cell(view, now, before) &&
               *site_at(list, count) == (uint32_t)pc) {
      home = count, replaced = before, stored = before | (now & CELL_BYTES);
    }
  }
  if (home == LONGEST_LIST) home = count;
  if (unlikely(home == LONGEST_LIST)) home = cheapest(view, list), replaced = peek(list, home);
  if (now & CELL_WRITES || (replaced && lane_of(replaced) == view->lane)) {
    store_relaxed(state_at(list, home), stored);
  } else if (!compare_exchange(state_at(list, home), &replaced, stored)) {
    return false;
  }
  store_relaxed(site_at(list, home), (uint32_t)pc);
  if (now & CELL_WRITES && home + 1 < count) drop_covered(view, list, home, count);
  return true;
}

/* The next fields of an object are likely to come next, and each miss would be waited out alone. */
static void fetch_ahead(struct list list) {
  const char *states = (const char *)state_at(list, 0), *sites = (const char *)site_at(list, 0);
  for (size_t line = 1; line <= 3; line++) __builtin_prefetch(states + line * CACHE_LINE, true);
  __builtin_prefetch(sites, true);
  __builtin_prefetch(sites + CACHE_LINE, true);
}

__attribute__((noinline)) static void access_range(const struct view *view, uintptr_t address,
                                                   size_t size, uint32_t flags, uintptr_t pc) {
  const uintptr_t end = address + size;
  for (uintptr_t word = address - address % CELL_WORD; size && word < end; word += CELL_WORD) {
    uint32_t bytes = CELL_BYTES;
    if (word < address) bytes &= bytes << (address - word);
    if (end - word < CELL_WORD) bytes &= (1U << (end - word)) - 1;
    const struct list list = list_at(cells_make(word), word);
    while (!check_and_store(view, list, word, state_of(view, flags) | bytes, pc)) continue;
  }
}

/* The usual case of check_and_store: a short list, all of it ordered, that has a cell to replace
 * which no other reader may take. Returns false, having changed nothing, in any other. */
static inline bool replace_quickly(const struct view *view, struct list list, uint64_t now,
                                   uintptr_t pc) {
  const uint64_t *states = state_at(list, 0);
  uint32_t count = 0, home = CELLS_IN_ROW;
  for (uint64_t before = 0; (before = load_relaxed(&states[count]));) {
    const bool own = !((before ^ now) & CELL_LANE);
    if (before & CELL_FREES || !(own || is_ordered(view, before))) return false;
    if (!covers(now, before)) {
      if (now & CELL_WRITES) return false;
    } else if (own || now & CELL_WRITES) {
      home = count;
    }
    if (++count == CELLS_IN_ROW) return false;
  }
  if (now & CELL_WRITES) {
    for (home = 0; count > 1;) store_relaxed(state_at(list, --count), 0);
  } else if (home == CELLS_IN_ROW) {
    return false;
  }
  store_relaxed(state_at(list, home), now);
  store_relaxed(site_at(list, home), (uint32_t)pc);
  return true;
}

void shadow_access(const struct view *view, uintptr_t address, size_t size, uint32_t flags,
                   uintptr_t pc) {
  const struct list list = list_at(cells_find(address), address);
  const size_t first = address % CELL_WORD;
  if (likely(list.sheet && size && first + size <= CELL_WORD)) {
    const uint64_t now = state_of(view, flags) | ((1U << size) - 1) << first;
    if (view_is_young(view)) fetch_ahead(list);
    if (replace_quickly(view, list, now, pc)) return;
  }
  access_range(view, address, size, flags, pc);
}

static void cut(struct list list, uint32_t length) {
  for (; peek(list, length); length++) store_relaxed(state_at(list, length), 0);
}

static uintptr_t end_of_page(uintptr_t address, uintptr_t end) {
  const uintptr_t next = (address | (CELL_PAGE - 1)) + 1;
  return next < end ? next : end;
}

/* One report is enough for a block, so this returns whether it made one. Only the first word tells
 * of a double free: the slack at the end may still be marked from the slot's earlier life. */
static bool check_before_free(const struct view *view, struct list list, uintptr_t word, bool first,
                              uintptr_t pc) {
  uint64_t before = 0;
  for (uint32_t i = 0; (before = peek(list, i)); i++) {
    if (before & CELL_FREES ? !first : is_ordered(view, before)) continue;
    report(word, CELL_WRITES | CELL_FREES | CELL_BYTES, pc,
           (struct cell){before, *site_at(list, i)});
    return true;
  }
  return false;
}

void shadow_free(const struct view *view, uintptr_t block, size_t size, uintptr_t pc) {
  const uintptr_t end = block + (size ? size : 1);
  bool reported = false;
  for (uintptr_t at = block; at < end; at = end_of_page(at, end)) {
    struct sheet *sheet = at - block < ALWAYS_MARKED ? cells_make(at) : cells_find(at);
    for (uintptr_t word = at; sheet && word < end_of_page(at, end); word += CELL_WORD) {
      const struct list list = list_at(sheet, word);
      if (!reported) reported = check_before_free(view, list, word, word == block, pc);
      store_relaxed(state_at(list, 0), state_of(view, TOUCH_WRITE | TOUCH_FREE) | CELL_BYTES);
      store_relaxed(site_at(list, 0), (uint32_t)pc);
      cut(list, 1);
    }
  }
}

void shadow_step(uintptr_t address) {
  const struct list list = list_at(cells_find(address), address);
  const uint64_t before = list.sheet ? peek(list, 0) : 0;
  if (before & CELL_FREES) report(address, CELL_BYTES, 0, (struct cell){before, *site_at(list, 0)});
}

void shadow_forget(uintptr_t start, size_t size) {
  const uintptr_t end = start + (size ? size : 1);
  for (uintptr_t at = start; at < end; at = end_of_page(at, end)) {
    struct sheet *sheet = cells_find(at);
    for (uintptr_t word = at; sheet && word < end_of_page(at, end); word += CELL_WORD)
      cut(list_at(sheet, word), 0);
  }
}

#include "runtime/observe/shadow.h"

#include "channel/observer.h"
#include "runtime/observe/arena.h"
#include "runtime/observe/races.h"

enum {
  WORD = 8,
  PAGE_BITS = 12,
  PAGE = 1 << PAGE_BITS,
  TABLE_BITS = 18, /* two levels of this cover 48 bits */
  LONGEST_LIST = 8,
  ALWAYS_MARKED = PAGE, /* of a freed block; beyond that, only pages that were ever accessed */
};

/* A cell's state, from the low bits up. An empty cell, which ends its list, is 0. */
enum {
  BYTES = 0xff, /* which of the word's */
  FLAGS_SHIFT = 8,
  WRITES = TOUCH_WRITE << FLAGS_SHIFT,
  ATOMIC = TOUCH_ATOMIC << FLAGS_SHIFT,
  FREES = TOUCH_FREE << FLAGS_SHIFT,
  FLAGS = WRITES | ATOMIC | FREES,
  LANE_SHIFT = 11,
  LANE = (OBSERVER_LANES - 1) << LANE_SHIFT,
  TIME_SHIFT = 24,
};

struct cell {
  uint64_t state;
  uintptr_t pc;
};

/* The first cell of each word of a page, or the second... So long lists cost only where they are.
 */
struct sheet {
  struct sheet *next;
  struct cell cells[PAGE / WORD];
};

static struct sheet ***pages;

static struct sheet *find_sheet(uintptr_t address) {
  const uintptr_t page = address >> PAGE_BITS;
  struct sheet ***top = load_acquire(&pages);
  struct sheet **table = top ? load_acquire(&top[(page >> TABLE_BITS) % (1 << TABLE_BITS)]) : NULL;
  return table ? load_acquire(&table[page % (1 << TABLE_BITS)]) : NULL;
}

static struct sheet *make_sheet(uintptr_t address) {
  const uintptr_t page = address >> PAGE_BITS;
  struct sheet ***top = ARENA_TABLE(&pages, 1 << TABLE_BITS);
  struct sheet **table =
      ARENA_TABLE(&top[(page >> TABLE_BITS) % (1 << TABLE_BITS)], 1 << TABLE_BITS);
  return ARENA_TABLE(&table[page % (1 << TABLE_BITS)], 1);
}

static struct cell *cell_of(struct sheet *sheet, uintptr_t address) {
  return &sheet->cells[address % PAGE / WORD];
}

static uint32_t lane_of(uint64_t state) {
  return (uint32_t)(state & LANE) >> LANE_SHIFT;
}

static uint64_t state_of(const struct view *view, uint32_t flags) {
  return view->time << TIME_SHIFT | view->lane << LANE_SHIFT | flags << FLAGS_SHIFT;
}

static bool is_this_epoch(const struct view *view, uint64_t state) {
  return lane_of(state) == view->lane && state >> TIME_SHIFT > view->epoch;
}

static bool is_ordered(const struct view *view, uint64_t state) {
  return lane_of(state) == view->lane ||
         state >> TIME_SHIFT <= clock_time(&view->known, lane_of(state));
}

/* Whether whatever conflicts with `weak` also conflicts with `strong`. */
static bool covers(uint64_t strong, uint64_t weak) {
  return !(weak & ~strong & (BYTES | WRITES)) && !(strong & ~weak & ATOMIC);
}

static bool conflict(uint64_t one, uint64_t other) {
  return one & other & BYTES && (one | other) & WRITES && !(one & other & ATOMIC);
}

static void report(uintptr_t word, struct cell now, struct cell before) {
  const uintptr_t address = word + (uintptr_t)__builtin_ctzll(now.state & before.state);
  if (!races_is_news(address, now.pc, before.pc)) return;
  struct touch earlier = {.flags = (before.state & FLAGS) >> FLAGS_SHIFT, .pc = before.pc};
  earlier.thread = lane_tenant(lane_of(before.state), before.state >> TIME_SHIFT, &earlier.number);
  races_report(address, (now.state & FLAGS) >> FLAGS_SHIFT, now.pc, &earlier);
}

/* A loop over bytes would otherwise fill the list by itself. */
static bool continues(const struct view *view, struct cell now, struct cell before) {
  return now.pc == before.pc && is_this_epoch(view, before.state) &&
         !((now.state ^ before.state) & FLAGS) && __builtin_popcountll(now.state & BYTES) <= 2;
}

/* When the list is full: a read is worth less than a write, and what is ordered less than what is
 * not. Nothing is worth less than the thread's own. */
static struct cell *cheapest(const struct view *view, struct cell *const *list) {
  struct cell *choice = NULL;
  uint32_t lowest = UINT32_MAX;
  for (uint32_t i = 0; i < LONGEST_LIST; i++) {
    struct cell *cell = list[(i + view->time) % LONGEST_LIST];
    const uint64_t state = load_relaxed(&cell->state);
    const uint32_t worth = (state & WRITES ? 4U : 0U) + (is_ordered(view, state) ? 0U : 2U) +
                           (lane_of(state) != view->lane);
    if (worth < lowest) lowest = worth, choice = cell;
  }
  return choice;
}

/* Only a write does this, which is alone in the word. */
static void drop_covered(const struct view *view, struct cell *const *list, uint32_t count,
                         const struct cell *now) {
  for (uint32_t i = count; list[--i] != now;) {
    if (!covers(now->state, list[i]->state) || !is_ordered(view, list[i]->state)) continue;
    *list[i] = *list[--count];
    store_relaxed(&list[count]->state, 0);
  }
}

/* Returns false if another reader got to the chosen cell first. */
static bool check_and_store(const struct view *view, uintptr_t word, struct cell now) {
  struct cell *list[LONGEST_LIST], *home = NULL;
  struct sheet *sheet = make_sheet(word), *last = sheet;
  uint32_t count = 0;
  uint64_t replaced = 0, merged = now.state;
  for (; sheet && count < LONGEST_LIST; last = sheet, sheet = load_acquire(&sheet->next)) {
    struct cell *cell = cell_of(sheet, word);
    const struct cell before = {load_relaxed(&cell->state), load_relaxed(&cell->pc)};
    if (!before.state) break;
    list[count++] = cell;
    const bool ordered = is_ordered(view, before.state);
    if (unlikely(before.state & FREES || !ordered) && conflict(now.state, before.state))
      report(word, now, before);
    if (before.state & FREES) return true;
    if (home || !ordered) continue;
    if (covers(now.state, before.state)) {
      home = cell, replaced = before.state;
    } else if (continues(view, now, before)) {
      home = cell, replaced = before.state, merged = before.state | (now.state & BYTES);
    }
  }
  const bool in_list = home;
  if (!home && count == LONGEST_LIST)
    replaced = load_relaxed(&(home = cheapest(view, list))->state);
  if (!home) home = cell_of(sheet ? sheet : ARENA_TABLE(&last->next, 1), word);
  if (now.state & WRITES || (replaced && lane_of(replaced) == view->lane)) {
    store_relaxed(&home->state, merged);
  } else if (!compare_exchange(&home->state, &replaced, merged)) {
    return false;
  }
  store_relaxed(&home->pc, now.pc);
  if (in_list && now.state & WRITES) drop_covered(view, list, count, home);
  return true;
}

__attribute__((noinline)) static void access_anew(const struct view *view, uintptr_t word,
                                                  struct cell now) {
  while (!check_and_store(view, word, now)) continue;
}

static inline void access_word(const struct view *view, uintptr_t word, struct cell now) {
  for (struct sheet *sheet = find_sheet(word); sheet; sheet = load_acquire(&sheet->next)) {
    const uint64_t state = load_relaxed(&cell_of(sheet, word)->state);
    if (is_this_epoch(view, state) && covers(state, now.state) && !((state | now.state) & FREES))
      return;
    if (!state) break;
  }
  access_anew(view, word, now);
}

__attribute__((noinline)) static void access_range(const struct view *view, uintptr_t start,
                                                   uintptr_t end, struct cell now) {
  for (uintptr_t word = start - start % WORD; word < end; word += WORD) {
    uint32_t bytes = BYTES;
    if (word < start) bytes &= bytes << (start - word);
    if (end - word < WORD) bytes &= (1U << (end - word)) - 1;
    access_word(view, word, (struct cell){now.state | bytes, now.pc});
  }
}

void shadow_access(const struct view *view, uintptr_t address, size_t size, uint32_t flags,
                   uintptr_t pc) {
  const uint64_t state = state_of(view, flags), first = address % WORD;
  if (likely(size && first + size <= WORD)) {
    access_word(view, address - first, (struct cell){state | ((1U << size) - 1) << first, pc});
  } else if (size) {
    access_range(view, address, address + size, (struct cell){state, pc});
  }
}

static void empty(struct sheet *sheet, uintptr_t word) {
  for (; sheet && cell_of(sheet, word)->state; sheet = sheet->next)
    store_relaxed(&cell_of(sheet, word)->state, 0);
}

static uintptr_t end_of_page(uintptr_t address, uintptr_t end) {
  const uintptr_t next = (address | (PAGE - 1)) + 1;
  return next < end ? next : end;
}

/* One report is enough for a block, so this returns whether it made one. Only the first word tells
 * of a double free: the slack at the end may still be marked from the slot's earlier life. */
static bool check_before_free(const struct view *view, struct sheet *sheet, uintptr_t word,
                              struct cell now, bool first) {
  for (; sheet && cell_of(sheet, word)->state; sheet = sheet->next) {
    const struct cell before = *cell_of(sheet, word);
    if (before.state & FREES ? !first : is_ordered(view, before.state)) continue;
    report(word, now, before);
    return true;
  }
  return false;
}

void shadow_free(const struct view *view, uintptr_t block, size_t size, uintptr_t pc) {
  const struct cell now = {state_of(view, TOUCH_WRITE | TOUCH_FREE) | BYTES, pc};
  const uintptr_t end = block + (size ? size : 1);
  bool reported = false;
  for (uintptr_t at = block; at < end; at = end_of_page(at, end)) {
    struct sheet *sheet = at - block < ALWAYS_MARKED ? make_sheet(at) : find_sheet(at);
    for (uintptr_t word = at; sheet && word < end_of_page(at, end); word += WORD) {
      if (!reported) reported = check_before_free(view, sheet, word, now, word == block);
      *cell_of(sheet, word) = now;
      empty(sheet->next, word);
    }
  }
}

void shadow_step(uintptr_t address) {
  struct sheet *sheet = find_sheet(address);
  if (!sheet) return;
  const struct cell before = *cell_of(sheet, address);
  if (before.state & FREES) report(address, (struct cell){BYTES, 0}, before);
}

void shadow_forget(uintptr_t start, size_t size) {
  const uintptr_t end = start + (size ? size : 1);
  for (uintptr_t at = start; at < end; at = end_of_page(at, end)) {
    struct sheet *sheet = find_sheet(at);
    for (uintptr_t word = at; sheet && word < end_of_page(at, end); word += WORD)
      empty(sheet, word);
  }
}

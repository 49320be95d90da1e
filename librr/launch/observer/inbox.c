#include "launch/observer/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "launch/observer/state.h"

enum { RELEASE_EVERY = 256 }; /* cells: each release costs the threads a cache miss */

uint64_t inbox_size(const struct observer *observer) {
  if (!observer) return 0;
  return CACHE_LINE + sizeof(struct observer_area) +
         observer->wishes.choices.count * sizeof(struct choice);
}

static int compare(uint64_t a, uint64_t b) {
  return (a > b) - (a < b);
}

static int by_place(const void *left, const void *right) {
  const struct choice *a = left, *b = right;
  if (a->thread != b->thread) return compare(a->thread, b->thread);
  return a->space != b->space ? compare(a->space, b->space) : compare(a->first, b->first);
}

static int by_address(const void *left, const void *right) {
  return compare(*(const uint64_t *)left, *(const uint64_t *)right);
}

/* Returns how many things are chosen, or UINT64_MAX if there is no counting them. */
static uint64_t install_choices(struct observer_area *area, struct observer_wishes *wishes) {
  if (wishes->choices.count)
    qsort(wishes->choices.items, wishes->choices.count, sizeof(struct choice), by_place);
  struct choice *kept = NULL;
  for (size_t i = 0; i < wishes->choices.count; i++) {
    const struct choice *next = &wishes->choices.items[i];
    if (kept && kept->thread == next->thread && kept->space == next->space &&
        next->first <= kept->last) {
      if (next->last > kept->last) kept->last = next->last;
    } else {
      *(kept = &area->choices[area->choice_count++]) = *next;
    }
  }
  uint64_t total = 0;
  for (const struct choice *at = area->choices; at < area->choices + area->choice_count; at++)
    if (__builtin_add_overflow(total, at->last - at->first + 1, &total)) return UINT64_MAX;
  return total;
}

void inbox_install(struct session *session) {
  struct observer *observer = session->options->observer;
  struct observer_wishes *wishes = &observer->wishes;
  struct channel *channel = session->channel;
  channel->observer_offset =
      (channel->size - inbox_size(observer)) / CACHE_LINE * CACHE_LINE + CACHE_LINE;
  struct observer_area *area = channel_at(channel, channel->observer_offset);
  area->wishes = wishes->bits | (observer->settings.find_races ? WISH_RACES : 0U);
  observer->run.missing = install_choices(area, wishes);
  for (; area->variable_count < wishes->variables.count; area->variable_count++)
    area->variables[area->variable_count] = wishes->variables.items[area->variable_count];
  for (; area->block_count < wishes->blocks.count; area->block_count++)
    area->blocks[area->block_count] = wishes->blocks.items[area->block_count];
  qsort(area->blocks, area->block_count, sizeof *area->blocks, by_address);
  places_start_run(&observer->places);
}

static uint32_t keep_stack(struct session *session, const struct observer_area *area,
                           uint32_t index) {
  struct places *places = &session->options->observer->places;
  if (!index || index >= OBSERVER_STACK_WORDS) return 0;
  const uint64_t known = map_get(&places->by_index, index), count = area->stacks[index - 1];
  if (known || count > OBSERVER_STACK_WORDS - index) return (uint32_t)known;
  places_take_modules(places, session->channel);
  const uint32_t id = places_keep_stack(places, &area->stacks[index], count);
  *map_at(&places->by_index, index) = id;
  return id;
}

static bool was_chosen(const struct observer_area *area, const struct observation *observation) {
  if (observation->what != OBSERVED_EVENT && observation->what != OBSERVED_ACCESS) return false;
  const bool event = observation->what == OBSERVED_EVENT;
  const struct choice key = {observation->thread, event ? CHOICE_EVENTS : CHOICE_ACCESSES,
                             event ? observation->number : observation->access.number, 0};
  const struct choice *at = area->choices;
  for (uint64_t count = area->choice_count; count > 1; count -= count / 2)
    if (by_place(&at[count / 2], &key) <= 0) at += count / 2;
  return area->choice_count && at->thread == key.thread && at->space == key.space &&
         at->first <= key.first && key.first <= at->last;
}

static void hand_on(struct session *session, const struct observer_area *area,
                    struct observation observation) {
  struct observer *observer = session->options->observer;
  observation.stack = keep_stack(session, area, observation.stack);
  const bool complete =
      observer->settings.stop_early && was_chosen(area, &observation) && !--observer->run.missing;
  if (observer->run.callback(observer->run.context, &observation) && !complete) return;
  observer->run.stopped = true;
  session_end(session, ENDING_CUT);
}

static struct observed_deed keep_deed(struct places *places, const struct heap_site *site) {
  const size_t count = site->frame_count < HEAP_FRAMES ? site->frame_count : HEAP_FRAMES;
  return (struct observed_deed){site->thread, places_keep_stack(places, site->frames, count)};
}

static void keep_heap_fault(struct observer *observer, const struct heap_channel *heap) {
  struct places *places = &observer->places;
  if (!heap->fault || heap->fault >= HEAP_FAULT_LIMIT) return;
  observer->run.heap_fault = (struct observed_heap_fault){heap->fault,
                                                          heap->address,
                                                          heap->size,
                                                          keep_deed(places, &heap->use),
                                                          keep_deed(places, &heap->release),
                                                          keep_deed(places, &heap->allocation)};
}

void inbox_pump(struct session *session, bool last) {
  struct observer *observer = session->options->observer;
  struct observer_area *area = channel_at(session->channel, session->channel->observer_offset);
  places_take_modules(&observer->places, session->channel);
  const uint64_t claimed = load_acquire(&area->claimed);
  const uint64_t end =
      claimed - area->taken < OBSERVER_RING ? claimed : area->taken + OBSERVER_RING;
  uint64_t position = area->taken;
  for (; position < end && !observer->run.stopped; position++) {
    const struct observer_cell *cell = &area->ring[position % OBSERVER_RING];
    const bool whole = load_acquire(&cell->stamp) == position + 1;
    if (!whole && !last) break;
    if (whole) hand_on(session, area, cell->observation);
    if (position % RELEASE_EVERY == 0) store_release(&area->taken, position);
  }
  store_release(&area->taken, position);
  if (last) keep_heap_fault(observer, &session->channel->heap);
  observer->run.saw_accesses = load_relaxed(&area->saw_accesses);
  observer->run.out_of_lanes = load_relaxed(&area->out_of_lanes);
}

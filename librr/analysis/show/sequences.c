/* The merged events are sorted by object. Each takes a byte or two on the way: its thread, and for
 * reads their count. The versions follow from the order. */
#include <stdlib.h>

#include "analysis/merge.h"
#include "analysis/show.h"
#include "analysis/show/page.h"
#include "analysis/show/sorter.h"

enum { SORTING_BYTES = 2 << 20 };

struct named {
  char *label;
  uint32_t object;
};

/* An object's key is its place among the named ones, or after those, its number. */
struct listing {
  const struct view *view;
  VECTOR(struct named) named;
  struct map places; /* by object; from 1 */
  struct sorter *sorter;
  bool open_ended;

  struct page page;
  uint64_t version;
  uint64_t *reads;          /* of that version, by thread */
  VECTOR(uint32_t) readers; /* those that have any */
};

static int by_label(const void *left, const void *right) {
  return strverscmp(((const struct named *)left)->label, ((const struct named *)right)->label);
}

static void place_named(struct listing *listing) {
  const struct view *view = listing->view;
  for (uint32_t object = 0; (object = trace_next_named(view->trace, object));)
    if (!view->object || object == view->object)
      *VECTOR_ADD(&listing->named) = (struct named){label_of(&view->labels, object), object};
  if (listing->named.count)
    qsort(listing->named.items, listing->named.count, sizeof(struct named), by_label);
  for (size_t i = 0; i < listing->named.count; i++)
    *map_at(&listing->places, listing->named.items[i].object) = i + 1;
}

static bool add(struct listing *listing, const struct cursor *at, struct error *error) {
  const struct event *event = &at->event;
  uint8_t item[SORTER_ITEM_BYTES] = {0};
  uint8_t *end = varint_put(item, (uint64_t)at->thread * 2 + (event->access == ACCESS_READ));
  if (event->access == ACCESS_READ) end = varint_put(end, event->count);
  const size_t place = map_get(&listing->places, event->object);
  const size_t key = place ? place - 1 : listing->named.count + event->object;
  return sorter_add(listing->sorter, key, item, (size_t)(end - item), error);
}

static bool gather(struct listing *listing, struct error *error) {
  const struct view *view = listing->view;
  struct merge *merge = merge_open(view->trace);
  const struct cursor *at = NULL;
  int64_t running = 1;
  enum next next = NEXT_END;
  while ((next = merge_next_ordered(merge, &at, error)) == NEXT_FOUND) {
    const struct event *event = &at->event;
    if (event_is_in_sequence(event)) {
      if ((!view->object || event->object == view->object) && !add(listing, at, error)) break;
    } else if (event->kind == EVENT_THREAD_CREATE) {
      running += event->value != 0;
    } else {
      running -= event->kind == EVENT_THREAD_END || event->kind == EVENT_EXIT ||
                 event->kind == EVENT_CRASH;
    }
  }
  /* Threads that were stopped in mid-run may get further in a replay, before the end comes. */
  const enum ending_kind ending = view->trace->ending.kind;
  listing->open_ended = ending == ENDING_CUT || (running > 0 && ending != ENDING_DEADLOCK);
  merge_close(merge);
  return next == NEXT_END;
}

static void print_entry(struct listing *listing, const struct sequence_entry *entry) {
  page_end_word(&listing->page, notation_entry(entry, page_word(&listing->page)));
}

static int by_number(const void *left, const void *right) {
  const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

/* Returns how many reads the version had. */
static uint64_t print_reads(struct listing *listing) {
  if (listing->readers.count > 1)
    qsort(listing->readers.items, listing->readers.count, sizeof(uint32_t), by_number);
  uint64_t total = 0;
  for (size_t i = 0; i < listing->readers.count; i++) {
    const uint32_t thread = listing->readers.items[i];
    print_entry(listing, &(struct sequence_entry){.access = ACCESS_READ,
                                                  .thread = thread,
                                                  .version = listing->version,
                                                  .count = listing->reads[thread]});
    total += listing->reads[thread];
    listing->reads[thread] = 0;
  }
  listing->readers.count = 0;
  return total;
}

static void print_items(struct listing *listing, const struct fields *items) {
  for (const uint8_t *at = items->at; at < items->end;) {
    uint64_t first = 0, count = 0;
    at = varint_get(at, items->end, &first);
    const uint32_t thread = (uint32_t)(first / 2);
    if (first % 2) {
      at = varint_get(at, items->end, &count);
      if (!listing->reads[thread]) *VECTOR_ADD(&listing->readers) = thread;
      listing->reads[thread] += count;
    } else {
      const uint64_t reads = print_reads(listing);
      print_entry(listing, &(struct sequence_entry){.access = ACCESS_WRITE,
                                                    .thread = thread,
                                                    .version = listing->version++,
                                                    .reads = reads});
    }
  }
}

static void begin_sequence(struct listing *listing, size_t key) {
  if (key < listing->named.count) {
    notation_print_name(listing->page.out, listing->named.items[key].label);
  } else {
    fprintf(listing->page.out, "@%zu", key - listing->named.count);
  }
  fputs(":\n", listing->page.out);
  listing->version = 0;
}

static void end_sequence(struct listing *listing) {
  struct page *page = &listing->page;
  print_reads(listing);
  if (listing->open_ended) page_end_word(page, (size_t)sprintf(page_word(page), "..."));
  page_end_line(page);
  page_flush(page);
}

static bool print(struct listing *listing, struct error *error) {
  size_t key = 0;
  struct fields items;
  enum next next = sorter_next(listing->sorter, &key, &items, error);
  if (next == NEXT_END) fputs("# The run accessed no shared object.\n...\n", listing->page.out);
  while (next == NEXT_FOUND) {
    begin_sequence(listing, key);
    for (const size_t current = key; next == NEXT_FOUND && key == current;
         next = sorter_next(listing->sorter, &key, &items, error))
      print_items(listing, &items);
    end_sequence(listing);
  }
  return next == NEXT_END;
}

bool show_sequences(FILE *out, const struct view *view, struct error *error) {
  struct listing listing = {.view = view,
                            .sorter = sorter_open(SORTING_BYTES),
                            .page = {.out = out, .indent = 2},
                            .reads = allocate(view->trace->threads, sizeof(uint64_t))};
  place_named(&listing);
  const bool shown = gather(&listing, error) && print(&listing, error);
  for (size_t i = 0; i < listing.named.count; i++) free(listing.named.items[i].label);
  free(listing.named.items);
  free(listing.readers.items);
  free(listing.reads);
  map_free(&listing.places);
  sorter_close(listing.sorter);
  return shown;
}

#include <stdlib.h>

#include "analysis/memory.h"
#include "analysis/memory/variable.h"
#include "analysis/show/page.h"

struct listing {
  struct page page;
  const char *name; /* until it is printed */
  uint64_t version;
  VECTOR(struct sequence_entry) reads; /* of that version; an entry for each thread */
};

static void print_name_once(struct listing *listing) {
  if (!listing->name) return;
  notation_print_name(listing->page.out, listing->name);
  fputs(":\n", listing->page.out);
  listing->name = NULL;
}

static void print_entry(struct listing *listing, const struct sequence_entry *entry) {
  print_name_once(listing);
  page_end_word(&listing->page, notation_entry(entry, page_word(&listing->page)));
}

static int by_thread(const void *left, const void *right) {
  const struct sequence_entry *a = left, *b = right;
  return (a->thread > b->thread) - (a->thread < b->thread);
}

/* Returns how many reads the version had. */
static uint64_t print_reads(struct listing *listing) {
  struct sequence_entry *reads = listing->reads.items;
  uint64_t total = 0;
  if (listing->reads.count > 1) qsort(reads, listing->reads.count, sizeof *reads, by_thread);
  for (size_t i = 0; i < listing->reads.count; i++) {
    print_entry(listing, &reads[i]);
    total += reads[i].count;
  }
  listing->reads.count = 0;
  return total;
}

static void count_read(struct listing *listing, uint32_t thread) {
  size_t at = 0;
  while (at < listing->reads.count && listing->reads.items[at].thread != thread) at++;
  if (at == listing->reads.count)
    *VECTOR_ADD(&listing->reads) = (struct sequence_entry){
        .access = ACCESS_READ, .thread = thread, .version = listing->version};
  listing->reads.items[at].count++;
}

static bool take(void *context, const struct observation *seen) {
  struct listing *listing = context;
  if (seen->what != OBSERVED_ACCESS) return true;
  if (seen->access.flags & TOUCH_WRITE) {
    const uint64_t reads = print_reads(listing);
    print_entry(listing, &(struct sequence_entry){.access = ACCESS_WRITE,
                                                  .thread = seen->thread,
                                                  .version = listing->version++,
                                                  .reads = reads});
  } else {
    count_read(listing, seen->thread);
  }
  return !ferror(listing->page.out);
}

bool memory_sequences(FILE *out, struct trace *trace, const char *name, const char *tool,
                      bool *found, struct error *error) {
  struct observer *observer = observer_open(trace, tool);
  struct listing listing = {.page = {.out = out, .indent = 2}, .name = name};
  *found = variable_watch(observer, trace, name);
  const bool whole = !*found || observer_run(observer, take, &listing, error);
  print_reads(&listing);
  if (*found && whole) print_name_once(&listing);
  page_end_line(&listing.page);
  page_flush(&listing.page);
  free(listing.reads.items);
  observer_close(observer);
  return whole;
}

#include "analysis/merge.h"
#include "analysis/show.h"
#include "analysis/show/page.h"

static void print_run(struct page *page, uint32_t thread, uint64_t count, bool last) {
  char *const word = page_word(page), *end = word;
  *end++ = '(';
  end = stpcpy(notation_decimal(end, thread), ", ");
  end = stpcpy(notation_decimal(end, count), last ? ")" : "),");
  page_end_word(page, (size_t)(end - word));
}

bool show_order(FILE *out, const struct view *view, struct error *error) {
  struct page page = {.out = out};
  struct merge *merge = merge_open(view->trace);
  const struct cursor *at = NULL;
  uint32_t thread = 0;
  uint64_t count = 0;
  enum next next = NEXT_END;
  while ((next = merge_next_ordered(merge, &at, error)) == NEXT_FOUND) {
    if (!at->event.count || !event_is_numbered(at->event.kind)) continue;
    if (view->object && at->event.object != view->object) continue;
    if (count && at->thread != thread) {
      print_run(&page, thread, count, false);
      count = 0;
    }
    thread = at->thread;
    count += at->event.count;
  }
  merge_close(merge);
  if (count) print_run(&page, thread, count, true);
  page_end_line(&page);
  page_flush(&page);
  return next == NEXT_END;
}

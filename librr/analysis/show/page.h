/* Short words, flowed into lines. It buffers on its own, because stdio's cost for each call would
 * be most of the time of printing a long trace. */
#ifndef LIBRR_ANALYSIS_SHOW_PAGE_H
#define LIBRR_ANALYSIS_SHOW_PAGE_H

#include <stdio.h>
#include <string.h>

#include "trace/notation.h"

enum { PAGE_COLUMNS = 100, PAGE_BYTES = 32 << 10, PAGE_WORD_BYTES = NOTATION_ENTRY_BYTES };

struct page {
  FILE *out;
  size_t indent;
  size_t column, size;
  char text[PAGE_BYTES + 2 * PAGE_WORD_BYTES];
};

static inline void page_flush(struct page *page) {
  fwrite(page->text, 1, page->size, page->out);
  page->size = 0;
}

static inline void page_end_line(struct page *page) {
  if (page->column) page->text[page->size++] = '\n';
  page->column = 0;
}

/* Where to write the next word. */
static inline char *page_word(struct page *page) {
  if (page->size > PAGE_BYTES) page_flush(page);
  const size_t gap = page->column ? 1 : page->indent;
  for (size_t i = 0; i < gap; i++) page->text[page->size++] = ' ';
  page->column += gap;
  return page->text + page->size;
}

/* Ends the line if another word like this one would not fit. */
static inline void page_end_word(struct page *page, size_t size) {
  page->size += size;
  page->column += size;
  if (page->column + size + 4 > PAGE_COLUMNS) page_end_line(page);
}

#endif

/* A failing run, told briefly: who did what on which line, and where a thread was preempted. */
#ifndef LIBRR_SEARCH_STORY_H
#define LIBRR_SEARCH_STORY_H

#include "search/search.h"

enum line_kind {
  LINE_DEED,
  LINE_STOP,       /* the thread waits or gives way */
  LINE_PREEMPTION, /* or a deadline that passed early */
  LINE_REMARK,     /* of no thread: what was left out, where the cycle starts */
};

struct line {
  enum line_kind kind;
  uint32_t thread;
  char *text;
  char *function, *file; /* NULL if there is no place, and "" where it is unknown */
  uint32_t number;
  uint64_t times; /* in a row */
};

struct story {
  VECTOR(struct line) lines;
};

/* Runs the finding once more, to see it. */
bool story_compose(struct story *story, const struct search *search, struct server *server,
                   struct error *error);

void story_print(FILE *out, const struct story *story);
void story_free(struct story *story);

#endif

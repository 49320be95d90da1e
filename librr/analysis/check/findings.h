/* What rrcheck found, in one form for every kind, from which both the text and the JSON come. */
#ifndef LIBRR_ANALYSIS_CHECK_FINDINGS_H
#define LIBRR_ANALYSIS_CHECK_FINDINGS_H

#include <stdio.h>

#include "trace/reader.h"

/* In the order of the report: what did go wrong comes before what could. */
enum finding_kind {
  FINDING_DEADLOCK,
  FINDING_EXCLUSION,
  FINDING_HEAP,
  FINDING_RACE,
  FINDING_LOCK_ORDER,
};

struct held_lock {
  char *name;
  bool shared;
  const struct stack *taken_at;
};

/* One thread doing one thing. Stacks are borrowed, and never NULL. */
struct site {
  uint32_t thread;
  char *action;      /* "writes 4 bytes" */
  uint64_t event;    /* its number, or 0 */
  bool before_event; /* it is no event itself, and `event` is the thread's next */
  const struct stack *stack;
  bool lists_locks;
  VECTOR(struct held_lock) locks;
};

struct sites {
  VECTOR(struct site) all;
};

struct finding {
  enum finding_kind kind;
  char *summary;
  char *variable;           /* or NULL */
  struct sites sites;       /* what makes it a finding */
  struct sites allocations; /* of the heap blocks that it is about */
  struct sites repetitions; /* pairs like the first two sites, on other lines */
};

struct findings {
  VECTOR(struct finding *) all;
  VECTOR(char *) notes; /* what was not checked, and why */
};

/* These take over the texts. A site's address lasts until the next is added. */
struct finding *findings_add(struct findings *findings, enum finding_kind kind, char *summary);
struct site *sites_add(struct sites *sites, uint32_t thread, char *action,
                       const struct stack *stack);
void findings_note(struct findings *findings, char *note);

const char *finding_word(enum finding_kind kind);
void findings_sort(struct findings *findings);
void findings_free(struct findings *findings);

void findings_print(FILE *out, const struct findings *findings, const struct trace *trace);
void findings_print_json(FILE *out, const struct findings *findings, const struct trace *trace);

#endif

/* Compares the order of two executions, and finds where they first part. */
#ifndef LIBRR_ANALYSIS_DIFF_H
#define LIBRR_ANALYSIS_DIFF_H

#include <stdio.h>

#include "analysis/labels.h"
#include "analysis/replayer.h"
#include "trace/sequences.h"

/* A trace or sequences as text: one of the two pointers is set. */
struct execution {
  const char *name; /* of the file */
  struct trace *trace;
  struct labels labels; /* of the trace */
  struct sequences *text;
};

/* Tells the two kinds of file apart by their content. Close the execution even if this fails. */
bool execution_open(struct execution *execution, const char *path, struct error *error);
void execution_close(struct execution *execution);

/* An event in one of the executions, or the place where that one lacks it. */
struct spot {
  struct event event; /* of the kind EVENT_NONE if it is lacking */
  uint32_t thread;    /* NO_THREAD if that is lacking too */
  uint64_t number;    /* in a trace, of the event in its thread; else 0 */
  uint32_t line;      /* in a text */

  /* Empty, unless a replay has filled them in. */
  struct stack stack;
  char *value;
};

enum parting {
  PARTING_NONE,
  PARTING_ORDER,    /* a thread did the same to an object, at another place in its sequence */
  PARTING_EVENT,    /* a thread did something else */
  PARTING_LENGTH,   /* a thread stops in one execution and goes on in the other */
  PARTING_SEQUENCE, /* a version of an object has other readers or another writer */
  PARTING_MEMORY,   /* in programs built with rrcc, two memory accesses came in the other order */
  PARTING_DISJOINT, /* two texts name no object in common */
};

enum { SIDES = 2 };

/* In a text, an object's number is its place in the file, from 1. */
struct difference {
  enum parting parting;
  uint64_t matched; /* events that agree before it */
  struct spot at[SIDES];

  /* PARTING_ORDER: the access of another thread that came before `at` on the side `overtaken`, and
   * after it, or never, on the other. */
  struct spot rival[SIDES];
  unsigned overtaken;

  /* The object that it is about, on each side, or 0; and the version at which they part. */
  uint32_t object[SIDES];
  uint64_t version;

  /* PARTING_MEMORY: `at` and `rival` are a READ or WRITE with no object, numbered as accesses.
   * Without a replay, they are lacking. */
  char *variable; /* or NULL */
};

/* `object` is the label of the only object to compare, or NULL. A trace that is cut short may
 * differ from another execution, but is never the same: that is a failure. With a `replayer`,
 * traces that differ are replayed, for stacks and values and for the order of memory accesses. */
bool diff_compare(struct execution sides[SIDES], const char *object,
                  const struct replayer *replayer, struct difference *difference,
                  struct error *error);
void difference_free(struct difference *difference);

/* Both read the executions again, for the events around the difference. */
bool diff_print(FILE *out, struct execution sides[SIDES], const struct difference *difference,
                struct error *error);
bool diff_print_json(FILE *out, struct execution sides[SIDES], const struct difference *difference,
                     struct error *error);

#endif

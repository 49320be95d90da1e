/* The words in a diagram. The caller frees each result. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_LABELS_H
#define LIBRR_SEARCH_EXHAUSTIVE_LABELS_H

#include "search/exhaustive/graph.h"

struct labeller {
  struct server *server;
  struct map by_address; /* of code or a variable, to an index plus one */
  VECTOR(char *) texts;
};

/* These two belong to the labeller. */
const char *label_variable(struct labeller *labeller, uint64_t address);
const char *label_place(struct labeller *labeller, const struct edge *edge);

void label_value(FILE *out, uint32_t shape, const uint8_t bytes[SHOWN_VALUE_BYTES]);
void label_move(FILE *out, struct labeller *labeller, const struct edge *edge,
                const struct glimpse *glimpse);

/* As a quoted string for Graphviz, whose lines are centred. */
void label_print(FILE *out, const char *text);

void labeller_free(struct labeller *labeller);

#endif

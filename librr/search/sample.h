#ifndef LIBRR_SEARCH_SAMPLE_H
#define LIBRR_SEARCH_SAMPLE_H

#include "search/search.h"

/* The plan for the run with this index, from 0. It depends on nothing but the options. */
struct serial_plan sample_plan(const struct search *search, uint64_t index);

/* NULL for a kind that is no way of sampling. */
const char *strategy_name(enum strategy_kind kind);

#endif

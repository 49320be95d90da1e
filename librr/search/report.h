/* What a search came to, for people and for scripts. */
#ifndef LIBRR_SEARCH_REPORT_H
#define LIBRR_SEARCH_REPORT_H

#include "search/explore.h"

/* To the options' `messages`. The failing run's own stdout goes to ours. */
void report_in_words(struct exploration *exploration);

void report_as_json(FILE *out, const struct exploration *exploration);

#endif

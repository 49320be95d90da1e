/* The finding of too many threads inside a critical section that the program has marked. */
#ifndef LIBRR_ANALYSIS_CHECK_EXCLUSION_H
#define LIBRR_ANALYSIS_CHECK_EXCLUSION_H

#include "analysis/check/history.h"

void exclusion_ask(const struct history *history, struct evidence *evidence);
void exclusion_report(const struct history *history, const struct evidence *evidence,
                      struct findings *findings);

#endif

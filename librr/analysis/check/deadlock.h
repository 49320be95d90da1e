/* Findings of a run that was ended because its threads were stuck. */
#ifndef LIBRR_ANALYSIS_CHECK_DEADLOCK_H
#define LIBRR_ANALYSIS_CHECK_DEADLOCK_H

#include "analysis/check/history.h"

/* Adds one for each wait-for cycle, or else one with every waiting thread. `cycles` gets the key of
 * each cycle's locks, as cycles.h makes it. */
void deadlock_report(const struct history *history, const struct evidence *evidence,
                     struct findings *findings, struct map *cycles);

#endif

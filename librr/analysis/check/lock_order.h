/* Findings of locks that threads take in orders that could deadlock. Each call but the last is
 * followed by a replay. */
#ifndef LIBRR_ANALYSIS_CHECK_LOCK_ORDER_H
#define LIBRR_ANALYSIS_CHECK_LOCK_ORDER_H

#include "analysis/check/cycles.h"

void lock_order_ask_stacks(const struct cycles *cycles, struct evidence *evidence);

/* Leaves one cycle for each piece of code, and none on the locks of a deadlock that happened, whose
 * keys `happened` has. Asks where their locks were allocated. */
void lock_order_select(struct cycles *cycles, const struct map *happened,
                       struct evidence *evidence);

void lock_order_report(const struct cycles *cycles, const struct evidence *evidence,
                       struct findings *findings);

#endif

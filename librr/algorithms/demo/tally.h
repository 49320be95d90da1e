/* Who entered when, and who was overtaken. A thread is overtaken each time that one which arrived
 * after the end of its doorway gets in before it. These are statistics: a search ignores them. */
#ifndef LIBRR_ALGORITHMS_DEMO_TALLY_H
#define LIBRR_ALGORITHMS_DEMO_TALLY_H

#include "algorithms/demo/demo.h"

void tally_prepare(int threads);

/* An rr_observer. */
void tally_stage(void *context, int me, rr_stage stage);

/* Around an operation that has no observer. */
void tally_ask(int me);
void tally_enter(int me);

long tally_entries(void);
void tally_print_order(void);
void tally_print_overtaking(void);

#endif

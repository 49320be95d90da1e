/* Making a failing schedule as simple as it can be: fewest preemptions, then shortest. */
#ifndef LIBRR_SEARCH_SHRINK_H
#define LIBRR_SEARCH_SHRINK_H

#include "search/search.h"

/* The plan that repeats the finding when it is given its schedule. */
struct serial_plan finding_plan(const struct finding *finding);

/* Replaces the finding by the simplest that fails in the same way. If its own schedule does not
 * make it fail again, it stays as it is, and the search is marked as nondeterministic. */
bool shrink_finding(struct search *search, struct server *server, struct error *error);

#endif

/* Which object of an execution each sequence of a text speaks of.
 *
 * A plain name means the object of that name. But the numbers in "@17" and "name@2" follow the
 * order of first use, which two equal executions need not share. So among the objects of one name,
 * or of none, a sequence means one that has the same events, if there is any. */
#ifndef LIBRR_ANALYSIS_DIFF_BINDING_H
#define LIBRR_ANALYSIS_DIFF_BINDING_H

#include "analysis/diff.h"

/* Fills `objects`, which has an item for each sequence, with numbers in `other`, or 0. */
bool bind_sequences(const struct sequences *text, const struct execution *other, uint32_t *objects,
                    struct error *error);

#endif

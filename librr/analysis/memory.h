/* The order of the memory accesses of a program built with rrcc. Its trace holds only what a replay
 * needs, so all of this is derived by replaying. `tool` is the name before each message. */
#ifndef LIBRR_ANALYSIS_MEMORY_H
#define LIBRR_ANALYSIS_MEMORY_H

#include "analysis/diff.h"
#include "launch/instrumented.h"

/* Prints the sequence of a global variable, or of a part such as "slots[3].count". An atomic update
 * is a write. Does nothing but clear `found` if no instrumented module has such a variable. */
bool memory_sequences(FILE *out, struct trace *trace, const char *name, const char *tool,
                      bool *found, struct error *error);

/* Finds the first access that comes after another write in one trace than in the other. Leaves
 * `difference` alone if there is none. With a `name`, only accesses to that variable count. */
bool memory_compare(struct execution sides[SIDES], const char *name, const char *tool,
                    struct difference *difference, struct error *error);

/* Whether `name` is a variable that the two functions above know. */
bool memory_has_variable(struct trace *trace, const char *name);

#endif

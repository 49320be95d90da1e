/* Names for places and variables: as a report shows them, and as keys that tell findings apart.
 * The caller frees each text. */
#ifndef LIBRR_ANALYSIS_CHECK_NAMING_H
#define LIBRR_ANALYSIS_CHECK_NAMING_H

#include "trace/trace.h"

/* The user's innermost frame: "worker at bank.c:12", or "worker (bank+0x1234)". */
char *naming_place(const struct stack *stack);

/* Equal for two frames on one source line or, without debug information, in one function. */
uint64_t naming_line_key(const struct frame *frame);
uint64_t naming_place_key(const struct stack *stack);

/* Equal for the same member of all elements: "slots[3].lock" and "slots[4].lock". */
uint64_t naming_member_key(const char *name);

/* Equal for all parts of one variable. */
uint64_t naming_variable_key(const char *name);

/* Never 0. The order of the two matters. */
uint64_t naming_combine(uint64_t first, uint64_t second);

#endif

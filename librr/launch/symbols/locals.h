/* From a place in a function's frame to the local variable that lies there. */
#ifndef LIBRR_LAUNCH_SYMBOLS_LOCALS_H
#define LIBRR_LAUNCH_SYMBOLS_LOCALS_H

#include "channel/observation.h"

/* "totals[2]", or NULL if the debug information does not tell. `instruction` is the offset in the
 * module at which the function stood. The caller frees the name. */
char *locals_name(const char *module, uint64_t instruction, const struct frame_spot *spot);

#endif

/* With HEAP_QUARANTINE a freed block stays free for long, so that a late use of it is still caught,
 * and not taken for a use of the next block there. */
#ifndef LIBRR_RUNTIME_HEAP_QUARANTINE_H
#define LIBRR_RUNTIME_HEAP_QUARANTINE_H

#include <stdint.h>

void quarantine_add(uintptr_t block);

#endif

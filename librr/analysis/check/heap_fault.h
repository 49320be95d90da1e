/* The finding of a fault at which the runtime's own heap checks ended the run. */
#ifndef LIBRR_ANALYSIS_CHECK_HEAP_FAULT_H
#define LIBRR_ANALYSIS_CHECK_HEAP_FAULT_H

#include "analysis/check/evidence.h"

/* Adds none if a heap finding that is there already has the same use. */
void heap_fault_add(const struct observed_heap_fault *fault, const struct evidence *evidence,
                    struct findings *findings);

#endif

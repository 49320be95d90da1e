/* A global variable in one of a trace's instrumented modules. */
#ifndef LIBRR_ANALYSIS_MEMORY_VARIABLE_H
#define LIBRR_ANALYSIS_MEMORY_VARIABLE_H

#include "launch/observer.h"

/* Whether there is one of that name. If so the observer, unless NULL, will yield its accesses. */
bool variable_watch(struct observer *observer, const struct trace *trace, const char *name);

#endif

/* Modules that rrcc linked. A trace places everything by counting their accesses, so it says
 * nothing about any other build of them, and a replay of one is refused before it can mislead. */
#ifndef LIBRR_LAUNCH_INSTRUMENTED_H
#define LIBRR_LAUNCH_INSTRUMENTED_H

#include "trace/reader.h"

/* Of the file's code and data, without its debug information; 0 unless rrcc linked it. */
uint64_t instrumented_digest(const char *path);

bool trace_has_accesses(const struct trace *trace);

/* Whether a replay of the trace may load this module. */
bool instrumented_fits(const struct trace *trace, const struct module *module, struct error *error);

/* The same for the program, before it is started. */
bool instrumented_program_fits(const struct trace *trace, const char *path, struct error *error);

#endif

/* Which calls a recording made into events. A replay makes those and no others, so that a trace of
 * an earlier release still fits. Free of dependencies: the runtime includes it. */
#ifndef LIBRR_TRACE_EDITION_H
#define LIBRR_TRACE_EDITION_H

/* The numbers are part of the trace format, and docs/format.md says what each adds. */
enum edition { EDITION_FIRST, EDITION_SECOND, EDITION_LATEST = EDITION_SECOND };

#endif

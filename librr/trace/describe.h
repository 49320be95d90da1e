/* How a run ended, in the words that every tool uses. Texts from a trace are printed with escapes,
 * so they cannot act on a terminal. */
#ifndef LIBRR_TRACE_DESCRIBE_H
#define LIBRR_TRACE_DESCRIBE_H

#include <stdio.h>

#include "trace/reader.h"

/* One word that scripts can rely on: "exited", "signaled", "deadlock", "cut" and so on. */
const char *ending_word(enum ending_kind kind);
const char *activity_word(enum activity activity); /* "blocked", "crashed" and so on */

/* "timed out" and so on; NULL for the usual outcome. */
const char *outcome_phrase(enum outcome outcome);

/* NULL for a bit that this release does not know. */
const char *gap_description(unsigned bit);

/* These three print a phrase, with no line break. */
void describe_ending(FILE *out, const struct ending *ending);       /* "killed by SIGSEGV (...)" */
void describe_gaps(FILE *out, uint64_t gaps);                       /* "child processes, sockets" */
void describe_object(FILE *out, const char *name, uint32_t object); /* "@7" if `name` is NULL */

/* "lock queue (timed out)", "join thread 2". `name` is that of the event's object, or NULL. */
void describe_event(FILE *out, const struct event *event, const char *name);

void describe_frame(FILE *out, const struct frame *frame); /* "worker at bank.c:12" */

/* A line for each frame above the start of its thread: "    #0 worker at bank.c:12". */
void describe_stack(FILE *out, const struct stack *stack);

/* "thread 1 waits to lock mutex a, held by thread 2", and the stack under it. `name` is that of
 * the report's object, or NULL. */
void describe_report(FILE *out, const struct thread_report *report, const char *name);
void describe_activity(FILE *out, const struct thread_report *report,
                       const char *name); /* "waits..." */

/* All of a trace's reports, a crashed thread's first. */
void describe_reports(FILE *out, const struct trace *trace);

#endif

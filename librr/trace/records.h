/* The records inside frames, each with its encoder beside its decoder. docs/format.md lists them.
 *
 * To add a kind: give it a code here, a put and a take in records.c, a trace_write_ function, and a
 * case in reader.c. To add a field: append it, and take it only if fields_left says it is there. */
#ifndef LIBRR_TRACE_RECORDS_H
#define LIBRR_TRACE_RECORDS_H

#include "trace/fields.h"
#include "trace/trace.h"

/* A reader that does not know a kind skips it if its code is odd, and otherwise gives up. */
enum { RECORD_SKIPPABLE = 1 };

enum record_kind {
  RECORD_COMMAND = 2,
  RECORD_STREAM = 4,
  RECORD_END = 6,
  RECORD_MODULE = 3,
  RECORD_NAME = 5,
  RECORD_REPORT = 7,
};

/* A name, path or symbol: only its first 64 KiB are kept. */
void put_label(struct buffer *body, const char *text);

void put_command(struct buffer *body, const struct command *command);
void take_command(struct fields *body, struct command *command);

void put_module(struct buffer *body, const struct module *module);
void take_module(struct fields *body, struct module *module);

void put_report(struct buffer *body, const struct thread_report *report);
void take_report(struct fields *body, struct thread_report *report);

void put_ending(struct buffer *body, const struct ending *ending);
void take_ending(struct fields *body, struct ending *ending);

#endif

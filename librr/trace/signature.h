/* The zstd frame that opens a trace, and what to say of a file that opens otherwise. */
#ifndef LIBRR_TRACE_SIGNATURE_H
#define LIBRR_TRACE_SIGNATURE_H

#include "trace/input.h"

enum { SIGNATURE_BYTES = 34 };

/* The line "librr trace format 1", as a frame. */
extern const uint8_t trace_signature[SIGNATURE_BYTES];

/* Whether the input is better judged as a trace, however broken, than as text. */
bool signature_suggests_trace(const struct input *input);

/* Reads past the signature, or says what the file is instead. */
bool signature_read(struct input *input, struct error *error);

#endif

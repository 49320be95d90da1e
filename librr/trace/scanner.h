/* The words, numbers and names of the text notation, and where in the file they are. */
#ifndef LIBRR_TRACE_SCANNER_H
#define LIBRR_TRACE_SCANNER_H

#include "support/error.h"
#include "trace/unicode.h"

/* A place in UTF-8 text. Copy it to look ahead, or to report an error there later. */
struct scanner {
  const char *file;
  struct error *error;
  const uint8_t *at, *end;
  uint32_t line, column; /* from 1; columns count characters */
};

/* Both fail with "file:line:column: ...". The second adds what is there instead. */
bool scanner_fail(const struct scanner *scanner, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
bool scanner_expected(const struct scanner *scanner, const char *what);

/* Skips spaces, line breaks and comments. */
void scanner_skip(struct scanner *scanner);

/* Skips as above and takes `text`, in either letter case; or stays where it is. */
bool scanner_accept(struct scanner *scanner, const char *text);

/* Skips as above and takes a decimal number. `what` names it in messages. */
bool scanner_number(struct scanner *scanner, const char *what, uint64_t limit, uint64_t *number);

/* Takes a name, quoted or not, and its colon. The caller frees the name. NULL on failure. */
char *scanner_header(struct scanner *scanner);

#endif

/* Writes what sequences.h reads. */
#ifndef LIBRR_TRACE_NOTATION_H
#define LIBRR_TRACE_NOTATION_H

#include <stdio.h>

#include "trace/sequences.h"

enum { NOTATION_ENTRY_BYTES = 96 };

/* Writes a number with no terminator, and returns its end. */
char *notation_decimal(char *out, uint64_t number);

/* Writes "Write(1,0,2)" or "Read(2,1)*40", with a terminator, and returns its length. */
size_t notation_entry(const struct sequence_entry *entry, char text[NOTATION_ENTRY_BYTES]);

/* Prints an object's name so that it reads back: as it is if possible, or else quoted. */
void notation_print_name(FILE *out, const char *name);

#endif

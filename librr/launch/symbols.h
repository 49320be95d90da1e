/* Turns places in executables and libraries into names and source lines, with libdw. It reads
 * local files only. A place is a file and an offset from its load bias, so no process is needed. */
#ifndef LIBRR_LAUNCH_SYMBOLS_H
#define LIBRR_LAUNCH_SYMBOLS_H

#include <stdbool.h>
#include <stdint.h>

#include "trace/trace.h"

struct symbols; /* a cache of the files opened so far */

struct symbols *symbols_open(void);
void symbols_close(struct symbols *symbols);

/* Appends the frames at the instruction `offset`: inlined calls first, demangled, and always at
 * least one. For a return address, pass the offset less one. */
void symbols_add_frames(struct symbols *symbols, const char *module, uint64_t offset,
                        struct stack *stack);

/* Names the variable at `offset` as its source would ("turn", "slots[3].lock", "pool::idle"), or
 * without debug information "slots+192". The path stops at the first wrapped variable, rr_object or
 * threading type. Returns NULL if no symbol covers it; the caller frees the name. */
char *symbols_name_object(struct symbols *symbols, const char *module, uint64_t offset);

/* Whether the module has a variable that symbols_name_object would call `name`, up to the first
 * '[', '.' or '+'. */
bool symbols_has_variable(struct symbols *symbols, const char *module, const char *name);

/* Where the variable or part of one is that symbols_name_object calls exactly `name`. */
bool symbols_find_variable(struct symbols *symbols, const char *module, const char *name,
                           uint64_t *offset, uint64_t *size);

#endif

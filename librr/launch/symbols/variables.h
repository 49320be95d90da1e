/* The global and static variables of one binary. */
#ifndef LIBRR_LAUNCH_SYMBOLS_VARIABLES_H
#define LIBRR_LAUNCH_SYMBOLS_VARIABLES_H

#include "launch/symbols/binary.h"

struct variables;

struct variables *variables_open(const struct binary *binary);
void variables_close(struct variables *variables);

/* As symbols_name_object and symbols_has_variable. */
char *variables_name(struct variables *variables, uint64_t address);
bool variables_has(struct variables *variables, const char *name);
bool variables_find(struct variables *variables, const char *name, uint64_t *address,
                    uint64_t *size);

#endif

/* JSON values for what a trace holds. */
#ifndef LIBRR_ANALYSIS_JSON_H
#define LIBRR_ANALYSIS_JSON_H

#include <jansson.h>
#include <stdio.h>

#include "trace/trace.h"

/* Any bytes as a string: those that are not UTF-8 become U+FFFD. NULL becomes null. */
json_t *json_of_text(const char *text);

/* Stops at the largest number that Jansson has. */
json_t *json_of_count(uint64_t count);

json_t *json_of_stack(const struct stack *stack);
json_t *json_of_ending(const struct ending *ending);

/* Prints the value and a line break, and frees it. */
void json_print(FILE *out, json_t *value);

#endif

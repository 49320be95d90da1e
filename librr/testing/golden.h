/* Comparing a run with files that say what it should be, or writing those files. */
#ifndef LIBRR_TESTING_GOLDEN_H
#define LIBRR_TESTING_GOLDEN_H

#include <stdbool.h>
#include <stdio.h>

/* Each returns whether all is well, and otherwise says why on `report`. */
bool golden_check_sequences(const char *path, const char *trace, FILE *report);
bool golden_check_output(const char *path, const char *output, size_t size, FILE *report);

#endif

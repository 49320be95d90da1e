/* What the fuzzer drives. Each aborts if an input breaks a promise. */
#ifndef LIBRR_TESTS_FUZZ_TARGETS_H
#define LIBRR_TESTS_FUZZ_TARGETS_H

#include <stddef.h>
#include <stdint.h>

/* The bytes are a whole file, given to every tool that reads one. */
void fuzz_file(const uint8_t *bytes, size_t size);

/* The bytes are records. They are put in a frame with valid checksums, which chance never finds. */
void fuzz_records(const uint8_t *bytes, size_t size);

/* The bytes are sequences as text. */
void fuzz_text(const uint8_t *bytes, size_t size);

#endif

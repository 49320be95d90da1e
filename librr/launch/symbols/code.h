/* From an instruction of one binary to its functions and source lines. */
#ifndef LIBRR_LAUNCH_SYMBOLS_CODE_H
#define LIBRR_LAUNCH_SYMBOLS_CODE_H

#include "launch/symbols/binary.h"
#include "trace/trace.h"

struct code;

struct code *code_open(const struct binary *binary);
void code_close(struct code *code);

/* Appends one frame or more, with their function, file and line. */
void code_add_frames(struct code *code, uint64_t address, struct stack *stack);

#endif

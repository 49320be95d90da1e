/* How to get from a function's frame to its caller's, read from the .eh_frame section that the
 * loader has mapped. Only three registers are followed: the stack pointer, the frame pointer and
 * the return address. At a call, compilers describe a frame by nothing else. */
#ifndef LIBRR_RUNTIME_OBSERVE_FRAME_RULE_H
#define LIBRR_RUNTIME_OBSERVE_FRAME_RULE_H

#include <stdbool.h>
#include <stdint.h>

enum base { BASE_NONE, BASE_SP, BASE_FP, BASE_FRAME };

struct place {
  enum base base;
  int32_t offset;
};

struct frame_rule {
  struct place frame; /* the caller's stack pointer; BASE_NONE if there is no going on */
  bool indirect;      /* `frame` is where that pointer is stored */
  bool interrupted;   /* the caller did not call: a signal came */
  struct place return_address;
  struct place fp; /* BASE_NONE if it is still in its register */
};

struct frame_rule frame_rule_at(uintptr_t instruction);

#endif

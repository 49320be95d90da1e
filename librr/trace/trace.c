#include "trace/trace.h"

#include <stdlib.h>

enum { STATUS_DIVERGED = 123, STATUS_ENDED = 124, STATUS_CUT = 125, STATUS_SIGNAL_BASE = 128 };

struct stack stack_copy(const struct stack *stack) {
  struct stack copy = {0};
  for (size_t i = 0; i < stack->frames.count; i++) {
    const struct frame *frame = &stack->frames.items[i];
    *VECTOR_ADD(&copy.frames) =
        (struct frame){copy_text(frame->function), copy_text(frame->file), frame->line,
                       copy_text(frame->module), frame->offset};
  }
  return copy;
}

void stack_free(struct stack *stack) {
  for (size_t i = 0; i < stack->frames.count; i++) {
    free(stack->frames.items[i].function);
    free(stack->frames.items[i].file);
    free(stack->frames.items[i].module);
  }
  free(stack->frames.items);
  *stack = (struct stack){0};
}

bool ending_is_abrupt(const struct ending *ending) {
  return ending->kind != ENDING_EXITED && ending->kind != ENDING_DEADLOCK;
}

int ending_status(const struct ending *ending) {
  switch (ending->kind) {
    case ENDING_EXITED: return (int)ending->code;
    case ENDING_SIGNALED: return (int)(STATUS_SIGNAL_BASE + ending->code);
    case ENDING_DEADLOCK:
    case ENDING_LIVELOCK:
    case ENDING_STARVATION:
    case ENDING_TIMEOUT: return STATUS_ENDED;
    case ENDING_DIVERGED: return STATUS_DIVERGED;
    case ENDING_CUT:
    case ENDING_KIND_LIMIT: break;
  }
  return STATUS_CUT;
}

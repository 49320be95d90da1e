#include "trace/trace.h"

#include <stdlib.h>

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

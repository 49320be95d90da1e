#include "launch/stack_print.h"

#include <inttypes.h>

#include "support/text.h"

static bool is_known(const char *text) {
  return text && *text;
}

static void print_frame(FILE *out, const struct frame *frame) {
  if (is_known(frame->function)) {
    print_escaped(out, frame->function);
    fputs(is_known(frame->file) ? " at " : " in ", out);
  }
  if (is_known(frame->file)) {
    print_escaped(out, frame->file);
    if (frame->line) fprintf(out, ":%" PRIu32, frame->line);
  } else {
    print_escaped(out, is_known(frame->module) ? frame->module : "?");
    fprintf(out, "+0x%" PRIx64, frame->offset);
  }
}

void stack_print(FILE *out, const struct stack *stack, const char *indent) {
  for (size_t i = 0; i < stack->frames.count; i++) {
    fprintf(out, "%s#%zu ", indent, i);
    print_frame(out, &stack->frames.items[i]);
    fputc('\n', out);
  }
}

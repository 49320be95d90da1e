#include <string.h>

#include "analysis/timeline/sheet.h"

enum { STACK_LIMIT = 20000 }; /* deep recursion makes ever new ones */

struct annotation {
  struct sheet *sheet;
  uint32_t stacks; /* the highest id so far */
};

static bool take(void *context, const struct observation *observation) {
  struct annotation *annotation = context;
  if (observation->what != OBSERVED_EVENT) return true;
  const uint32_t stack = observation->stack <= STACK_LIMIT ? observation->stack : 0;
  if (stack > annotation->stacks) annotation->stacks = stack;
  char value[OBSERVER_VALUE_TEXT];
  struct buffer *notes = &annotation->sheet->notes;
  put_number(notes, observation->thread);
  put_number(notes, observation->number);
  put_number(notes, stack);
  put_bytes(notes, value, observer_format_value(observation, value) ? strlen(value) : 0);
  return true;
}

json_t *sheet_stack(const struct stack *stack) {
  const struct frame *users = observer_user_frame(stack);
  return json_pack("{so si}", "frames", json_of_stack(stack), "user",
                   users ? (int)(users - stack->frames.items) : 0);
}

bool sheet_annotate(struct sheet *sheet, const struct view *view, struct error *error) {
  if (!sheet->stretches.count) return true;
  struct observer *observer = replayer_open(view->replayer, view->trace);
  for (size_t i = 0; i < sheet->stretches.count; i++) {
    const struct stretch *stretch = &sheet->stretches.items[i];
    observer_want_events(observer, stretch->thread, stretch->first, stretch->last);
  }
  struct annotation annotation = {.sheet = sheet};
  const bool faithful = observer_run(observer, take, &annotation, error);
  for (uint32_t id = 1; id <= annotation.stacks; id++)
    json_array_append_new(sheet->stacks, sheet_stack(observer_stack(observer, id)));
  observer_close(observer);
  return faithful;
}

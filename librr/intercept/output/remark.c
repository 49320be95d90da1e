#include "intercept/output/remark.h"

enum { FACT_SHIFT = 8 };

static bool read_fact(const struct event *event, enum remark remark, int64_t *fact) {
  if (!event || event->kind != EVENT_REMARK || (uint8_t)event->value != remark) return false;
  *fact = (int64_t)event->value >> FACT_SHIFT;
  return true;
}

bool remark_is_next(enum remark remark, int64_t *fact) {
  return read_fact(seam_peek(EVENT_REMARK), remark, fact);
}

int64_t remark_make(enum remark remark, struct object *object, int64_t fact) {
  struct step step = {.kind = EVENT_REMARK, .object = object};
  seam_begin(&step);
  read_fact(seam_recorded(), remark, &fact);
  step.value = (uint64_t)fact << FACT_SHIFT | remark;
  seam_end(&step, object ? ACCESS_WRITE : ACCESS_NONE);
  return fact;
}

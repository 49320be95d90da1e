#include "algorithms/semaphores/semaphore.h"

rr_semaphore *rr_semaphore_new(const rr_semaphore_type *type, int threads, int count,
                               const char *name) {
  struct maker maker;
  const bool valid = type && count >= 0 && (!type->is_binary || count <= 1);
  rr_semaphore *semaphore = maker_begin(&maker, type ? type->size : 0, threads, name, valid);
  if (!semaphore) return NULL;
  *semaphore = (rr_semaphore){.type = type, .threads = threads};
  type->make(semaphore, &maker, count);
  return maker_finish(&maker);
}

void rr_semaphore_free(rr_semaphore *semaphore) {
  maker_free(semaphore);
}

void rr_semaphore_observe(rr_semaphore *semaphore, rr_observer *observer, void *context) {
  semaphore->observer = (struct observer){observer, context};
}

void rr_semaphore_down(rr_semaphore *semaphore, int me) {
  check_index("thread", me, semaphore->threads);
  observe(&semaphore->observer, me, RR_ARRIVED);
  if (!semaphore->type->has_doorway) observe(&semaphore->observer, me, RR_QUEUED);
  semaphore->type->down(semaphore, me);
  if (!semaphore->type->has_doorway) observe(&semaphore->observer, me, RR_ADMITTED);
}

void rr_semaphore_up(rr_semaphore *semaphore, int me) {
  check_index("thread", me, semaphore->threads);
  semaphore->type->up(semaphore, me);
}

/* Thread-specific keys. Their destructors run in the order of their numbers, which depends on the
 * order in which they were created, so creating and deleting one are events. */
#include "intercept/key.h"

#include "intercept/intercept.h"
#include "intercept/thread.h"
#include "runtime/heap/heap.h"

static void (*destructors[PTHREAD_KEYS_MAX])(void *);
static pthread_key_t keys_used;

static struct step step_on_keys(void) {
  return (struct step){.kind = EVENT_KEY,
                       .object = local.thread ? object_builtin(BUILTIN_KEYS) : NULL};
}

EXPORT int pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
  FORWARD_IF_ALONE(pthread_key_create, key, destructor);
  thread_watch_end(); /* our key must be the first, whose destructor runs the others */
  struct step step = step_on_keys();
  seam_begin(&step);
  const int error = REAL(pthread_key_create)(key, destructor);
  if (!error) {
    store_release(&destructors[*key], destructor);
    pthread_key_t used = load_relaxed(&keys_used);
    while (used <= *key && !compare_exchange(&keys_used, &used, *key + 1)) continue;
  }
  seam_end(&step, ACCESS_WRITE);
  return error;
}

EXPORT int pthread_key_delete(pthread_key_t key) {
  FORWARD_UNLESS(key < PTHREAD_KEYS_MAX, pthread_key_delete, key);
  struct step step = step_on_keys();
  seam_begin(&step);
  store_release(&destructors[key], NULL);
  const int error = REAL(pthread_key_delete)(key);
  seam_end(&step, ACCESS_WRITE);
  return error;
}

/* Returns whether there was any value. */
static bool clear_values(bool destroy) {
  bool any = false;
  for (pthread_key_t key = 0; key < load_acquire(&keys_used); key++) {
    void *value = pthread_getspecific(key);
    if (!value) continue;
    any = true;
    pthread_setspecific(key, NULL);
    void (*destructor)(void *) = load_acquire(&destructors[key]);
    if (!destructor || !destroy) continue;
    struct thread *muted = heap_is_replacement((uintptr_t)destructor) ? thread_mute() : NULL;
    destructor(value);
    if (muted) thread_unmute(muted);
  }
  return any;
}

void key_run_destructors(void) {
  for (int round = 0; clear_values(round < PTHREAD_DESTRUCTOR_ITERATIONS); round++) continue;
}

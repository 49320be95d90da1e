/* <threads.h>. glibc builds it on its pthread functions, but calls those past our wrappers. */
#include <sched.h>
#include <threads.h>

#include "intercept/intercept.h"
#include "intercept/thread.h"

static int status_of(int error) {
  switch (error) {
    case 0: return thrd_success;
    case EBUSY: return thrd_busy;
    case ENOMEM: return thrd_nomem;
    case ETIMEDOUT: return thrd_timedout;
    default: return thrd_error;
  }
}

EXPORT int thrd_create(thrd_t *id, thrd_start_t routine, void *argument) {
  FORWARD_IF_ALONE(thrd_create, id, routine, argument);
  return status_of(thread_create_c11(id, routine, argument));
}

EXPORT int thrd_join(thrd_t id, int *result) {
  void *returned = NULL;
  const int error = pthread_join(id, &returned);
  if (result && !error) *result = (int)(intptr_t)returned;
  return status_of(error);
}

EXPORT int thrd_detach(thrd_t id) {
  return status_of(pthread_detach(id));
}

EXPORT void thrd_exit(int result) {
  pthread_exit((void *)(intptr_t)result);
}

EXPORT int thrd_sleep(const struct timespec *duration, struct timespec *left) {
  const int error = clock_nanosleep(CLOCK_REALTIME, 0, duration, left);
  if (!error) return 0;
  return error == EINTR ? -1 : -2;
}

EXPORT void thrd_yield(void) {
  sched_yield();
}

EXPORT int mtx_init(mtx_t *mutex, int type) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  if (type & mtx_recursive) pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
  return status_of(pthread_mutex_init((pthread_mutex_t *)mutex, &attributes));
}

EXPORT void mtx_destroy(mtx_t *mutex) {
  pthread_mutex_destroy((pthread_mutex_t *)mutex);
}

EXPORT int mtx_lock(mtx_t *mutex) {
  return status_of(pthread_mutex_lock((pthread_mutex_t *)mutex));
}

EXPORT int mtx_trylock(mtx_t *mutex) {
  return status_of(pthread_mutex_trylock((pthread_mutex_t *)mutex));
}

EXPORT int mtx_timedlock(mtx_t *mutex, const struct timespec *time) {
  return status_of(pthread_mutex_timedlock((pthread_mutex_t *)mutex, time));
}

EXPORT int mtx_unlock(mtx_t *mutex) {
  return status_of(pthread_mutex_unlock((pthread_mutex_t *)mutex));
}

EXPORT int cnd_init(cnd_t *condition) {
  return status_of(pthread_cond_init((pthread_cond_t *)condition, NULL));
}

EXPORT void cnd_destroy(cnd_t *condition) {
  pthread_cond_destroy((pthread_cond_t *)condition);
}

EXPORT int cnd_wait(cnd_t *condition, mtx_t *mutex) {
  return status_of(pthread_cond_wait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex));
}

EXPORT int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *time) {
  return status_of(
      pthread_cond_timedwait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex, time));
}

EXPORT int cnd_signal(cnd_t *condition) {
  return status_of(pthread_cond_signal((pthread_cond_t *)condition));
}

EXPORT int cnd_broadcast(cnd_t *condition) {
  return status_of(pthread_cond_broadcast((pthread_cond_t *)condition));
}

EXPORT void call_once(once_flag *once, void (*routine)(void)) {
  pthread_once((pthread_once_t *)once, routine);
}

EXPORT int tss_create(tss_t *key, tss_dtor_t destructor) {
  return status_of(pthread_key_create(key, destructor));
}

EXPORT void tss_delete(tss_t key) {
  pthread_key_delete(key);
}

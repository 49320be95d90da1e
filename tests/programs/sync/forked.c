/* The child of a fork uses the parent's objects, starts threads of its own and cancels one, and
 * shares a mutex and a condition with its parent. */
#include <sys/mman.h>
#include <sys/wait.h>

#include "sync.h"

static struct meeting {
  pthread_mutex_t mutex;
  pthread_cond_t changed;
  int done;
} own = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};

static void unlock(void *mutex) {
  pthread_mutex_unlock(mutex);
}

static void *await(void *argument) {
  struct meeting *meeting = argument;
  pthread_mutex_lock(&meeting->mutex);
  pthread_cleanup_push(unlock, &meeting->mutex);
  while (!meeting->done) pthread_cond_wait(&meeting->changed, &meeting->mutex);
  pthread_cleanup_pop(1);
  return NULL;
}

static void announce(struct meeting *meeting) {
  pthread_mutex_lock(&meeting->mutex);
  meeting->done = 1;
  pthread_cond_broadcast(&meeting->changed);
  pthread_mutex_unlock(&meeting->mutex);
}

static struct meeting *share_meeting(void) {
  struct meeting *meeting =
      mmap(NULL, sizeof *meeting, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  pthread_mutexattr_t for_mutex;
  pthread_mutexattr_init(&for_mutex);
  pthread_mutexattr_setpshared(&for_mutex, PTHREAD_PROCESS_SHARED);
  pthread_mutex_init(&meeting->mutex, &for_mutex);
  pthread_condattr_t for_condition;
  pthread_condattr_init(&for_condition);
  pthread_condattr_setpshared(&for_condition, PTHREAD_PROCESS_SHARED);
  pthread_cond_init(&meeting->changed, &for_condition);
  return meeting;
}

static void *print_id(void *id) {
  dawdle();
  pthread_mutex_lock(&own.mutex);
  printf("%ld\n", (long)id);
  pthread_mutex_unlock(&own.mutex);
  return NULL;
}

int main(void) {
  struct meeting *shared = share_meeting();
  const pthread_t waiter = start(await, (long)&own);
  pthread_mutex_lock(&own.mutex);
  const pid_t child = fork();
  pthread_mutex_unlock(&own.mutex);
  if (child == 0) {
    const pthread_t doomed = start(await, (long)&own);
    dawdle();
    pthread_cancel(doomed);
    expect(finish(doomed) == PTHREAD_CANCELED);
    announce(shared);
    _exit(0);
  }
  await(shared);
  announce(&own);
  finish(waiter);
  int status = -1;
  expect(waitpid(child, &status, 0) == child && status == 0);
  run_threads(6, print_id);
}

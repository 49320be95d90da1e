/* One thread for each kind of cancellation point. Each prints how far it got. */
#include <poll.h>
#include <semaphore.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "sync.h"

enum way {
  TEST,
  TIMED_WAIT,
  WAIT,
  SEMAPHORE,
  JOIN,
  SIGWAIT,
  PAUSE,
  SLEEP,
  READ,
  POLL,
  DISABLED,
  WAYS
};

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static sem_t empty;
static pthread_t sleeper;
static int silent[2];
static long rounds[WAYS];

static void clean_up(void *argument) {
  const enum way way = (enum way)(long)argument;
  expect(pthread_mutex_lock(&mutex) == (way == WAIT || way == TIMED_WAIT ? EDEADLK : 0));
  printf("way %d after %ld rounds\n", way, rounds[way]);
  pthread_mutex_unlock(&mutex);
}

static void pass_point(enum way way) {
  sigset_t set;
  int word = 0;
  struct timespec soon;
  switch (way) {
    case TEST: pthread_testcancel(); break;
    case TIMED_WAIT:
      soon = in_microseconds(CLOCK_REALTIME, 50);
      pthread_cond_timedwait(&never, &mutex, &soon);
      break;
    case WAIT: pthread_cond_wait(&never, &mutex); break;
    case SEMAPHORE: sem_wait(&empty); break;
    case JOIN: pthread_join(sleeper, NULL); break;
    case SIGWAIT: sigemptyset(&set), sigaddset(&set, SIGUSR1), sigwait(&set, &word); break;
    case PAUSE: pause(); break;
    case SLEEP: rounds[way] < 5 ? usleep(100) : (int)sleep(1000); break;
    case READ: expect(read(silent[0], &word, 1) == 1); break;
    case POLL: poll(&(struct pollfd){silent[0], POLLIN, 0}, 1, -1); break;
    default:
      pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
      dawdle();
      pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, &word);
      expect(word == PTHREAD_CANCEL_DISABLE);
      if (rounds[way] % 3 == 0) pthread_testcancel();
  }
}

static void *work(void *argument) {
  const enum way way = (enum way)(long)argument;
  if (way == WAIT || way == TIMED_WAIT) pthread_mutex_lock(&mutex);
  pthread_cleanup_push(clean_up, argument);
  for (;; rounds[way]++) pass_point(way);
  pthread_cleanup_pop(0);
}

static void *sleep_on(void *unused) {
  sem_wait(&empty);
  return unused;
}

int main(void) {
  expect(pipe(silent) == 0);
  sem_init(&empty, 0, 0);
  sleeper = start(sleep_on, 0);
  pthread_t threads[WAYS];
  for (long way = WAYS - 1; way >= 0; way--) threads[way] = start(work, way);
  usleep(300);
  for (int way = 0; way < WAYS; way++) pthread_cancel(threads[way]);
  for (int way = 0; way < WAYS; way++) expect(finish(threads[way]) == PTHREAD_CANCELED);
  expect(rounds[DISABLED] % 3 == 0);
  sem_post(&empty);
  expect(finish(sleeper) == NULL);
}

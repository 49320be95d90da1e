/* Nobody signals, so only a spurious wake-up ends one of these waits early. */
#include "sync.h"

int main(void) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
  pthread_mutex_lock(&mutex);
  for (int i = 0; i < 30; i++) {
    const struct timespec soon = in_microseconds(CLOCK_REALTIME, 10);
    if (pthread_cond_timedwait(&condition, &mutex, &soon) == 0) printf("woke from wait %d\n", i);
  }
}

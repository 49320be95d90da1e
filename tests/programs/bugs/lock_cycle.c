/* Five philosophers all take the left fork first. */
#include "bug.h"

enum { SEATS = 5 };

static pthread_mutex_t forks[SEATS];

static void *dine(void *seat) {
  const long left = (long)seat, right = (left + 1) % SEATS;
  const bool right_first = fixed && right < left;
  pthread_mutex_lock(&forks[right_first ? right : left]);
  pthread_mutex_lock(&forks[right_first ? left : right]);
  pthread_mutex_unlock(&forks[left]);
  pthread_mutex_unlock(&forks[right]);
  return NULL;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  pthread_t threads[SEATS];
  for (long seat = 0; seat < SEATS; seat++) pthread_mutex_init(&forks[seat], NULL);
  for (long seat = 0; seat < SEATS; seat++) threads[seat] = start(dine, seat);
  JOIN_ALL(threads);
}

/* A ring of slots whose producer posts the semaphore before it has filled the slot. */
#include <semaphore.h>

#include "bug.h"

enum { SLOTS = 2, ITEMS = 6 };

static sem_t empty, full;
static volatile int ring[SLOTS];

static void *produce(void *unused) {
  for (int item = 1; item <= ITEMS; item++) {
    sem_wait(&empty);
    if (!fixed) sem_post(&full);
    ring[item % SLOTS] = item;
    if (fixed) sem_post(&full);
  }
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  sem_init(&empty, 0, SLOTS);
  sem_init(&full, 0, 0);
  const pthread_t producer = start(produce, 0);
  for (int item = 1; item <= ITEMS; item++) {
    sem_wait(&full);
    assert(ring[item % SLOTS] == item);
    sem_post(&empty);
  }
  pthread_join(producer, NULL);
}

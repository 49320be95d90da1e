/* One thread looks at a variable without changing it, by a compare-and-swap or a wait that finds
 * another value. Another reads the same version, and from inside that read waits for the first.
 * Which of them starts is no event, and the second argument decides it.
 * usage: glance cas|wait glance-first|read-first */
#include <librr.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "common.h"

static RR_SHARED(int) variable;
static sem_t glanced;
static atomic_bool first_has_started;
static bool waits, read_first;

static void go_second(void) {
  while (!first_has_started) continue;
}

static void *glance(void *unused) {
  int wrong = 1;
  if (read_first) go_second();
  if (waits) RR_WAIT(variable, 1);
  if (!waits) RR_CAS(variable, &wrong, 2);
  first_has_started = true;
  sem_post(&glanced);
  return unused;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  waits = strcmp(argv[1], "wait") == 0;
  read_first = strcmp(argv[2], "read-first") == 0;
  sem_init(&glanced, 0, 0);
  pthread_t other;
  pthread_create(&other, NULL, glance, NULL);
  if (!read_first) go_second();
  rr_start_read(&variable.rr_guard);
  first_has_started = true;
  sem_wait(&glanced);
  rr_end_read(&variable.rr_guard);
  return pthread_join(other, NULL);
}

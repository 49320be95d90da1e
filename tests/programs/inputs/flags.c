/* Threads that work until an atomic flag is set, which no event orders. The file "recording" makes
 * some cases take another way in a replay for certain. */
#include <stdatomic.h>

#include "inputs/cases.h"

enum { WORKERS = 3, LEAST_ROUNDS = 5, START_NAPS = 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int stop, rounds;
static unsigned long order;
static int is_early;

static int is_recording(void) {
  return access_unseen("recording") == 0;
}

static void take_a_turn(long thread) {
  pthread_mutex_lock(&lock);
  order = order * 31 + (unsigned long)thread + 1;
  pthread_mutex_unlock(&lock);
}

/* So that the main thread is sure to be the quicker, unless it is kept. */
static void start_late(void) {
  for (int naps = 0; naps < START_NAPS && is_early && !is_recording() && !stop; naps++)
    syscall(SYS_nanosleep, &(struct timespec){0, 1000000}, NULL);
}

static int goes_on(void) {
  dawdle();
  return !stop && ++rounds;
}

static void *take_turns(void *thread) {
  for (start_late(); goes_on();) take_a_turn((long)thread);
  return NULL;
}

static void *print_lines(void *thread) {
  for (start_late(); goes_on();) dprintf(STDOUT_FILENO, "%ld\n", (long)thread);
  return NULL;
}

static void work_until(void (*wait)(void), void *(*work)(void *)) {
  pthread_t workers[WORKERS];
  for (long i = 0; i < WORKERS; i++) pthread_create(&workers[i], NULL, work, (void *)i);
  wait();
  stop = 1;
  for (int i = 0; i < WORKERS; i++) pthread_join(workers[i], NULL);
  printf("%d rounds, order %lx, in %d\n", rounds, order, getpid());
}

static void sleep_a_while(void) {
  usleep(3000);
}

static void wait_only_if_recording(void) {
  while (is_recording() && rounds < LEAST_ROUNDS) sched_yield();
}

static void timed(void) {
  work_until(sleep_a_while, take_turns);
}

static void timed_printing(void) {
  work_until(sleep_a_while, print_lines);
}

static void early(void) {
  is_early = 1;
  work_until(wait_only_if_recording, take_turns);
}

static void early_printing(void) {
  is_early = 1;
  work_until(wait_only_if_recording, print_lines);
}

static void *complain(void *thread) {
  if (is_recording()) fputs("recording\n", stderr);
  take_a_turn((long)thread);
  return NULL;
}

/* No order helps, and none is needed for stdout. */
static void noisy(void) {
  dprintf(STDOUT_FILENO, "start\n");
  run_threads(2, complain);
  printf("order %lx, in %d\n", order, getpid());
}

static void *print_if_recording(void *unused) {
  if (is_recording()) dprintf(STDOUT_FILENO, "c");
  return unused;
}

/* Another run, which leaves out the first two writes, would seek twice. */
static void sparse(void) {
  assert(write(STDOUT_FILENO, "a", 1) == 1);
  lseek(STDOUT_FILENO, 1, SEEK_CUR);
  assert(write(STDOUT_FILENO, "b", 1) == 1);
  run_threads(1, print_if_recording);
}

/* The same bytes, by other calls. */
static void *print_in_pieces(void *unused) {
  if (is_recording()) dprintf(STDOUT_FILENO, "a");
  dprintf(STDOUT_FILENO, "%s\n", is_recording() ? "" : "a");
  return unused;
}

static void pieces(void) {
  dprintf(STDOUT_FILENO, "start of %d\n", getpid());
  run_threads(1, print_in_pieces);
}

MAIN(CASE(sparse), CASE(pieces), CASE(timed), CASE(timed_printing), CASE(early),
     CASE(early_printing), CASE(noisy))

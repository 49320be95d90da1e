/* Uses the public library of algorithms in the way that its argument names. */
#include <assert.h>
#include <errno.h>
#include <librr/algorithms.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof(void *))

enum { THREADS = 3, ROUNDS = 500 };

static rr_lock *lock;
static long total;

static void *add(void *argument) {
  const int me = (int)(intptr_t)argument;
  for (int round = 0; round < ROUNDS; round++) {
    rr_lock_acquire(lock, me);
    const long seen = total;
    if (round % 100 == 0) sched_yield();
    total = seen + 1;
    rr_lock_release(lock, me);
  }
  return NULL;
}

static void locks(void) {
  const rr_lock_type *const types[] = {
      &rr_bakery,           &rr_bakery_labels, &rr_ticket,    &rr_filter, &rr_tournament,
      &rr_exchange_bounded, &rr_one_bit,       &rr_tas,       &rr_ttas,   &rr_exchange,
      &rr_cas_lock,         &rr_llsc_lock,     &rr_sleep_lock};
  for (size_t type = 0; type < COUNT(types); type++) {
    pthread_t threads[THREADS];
    lock = rr_lock_new(types[type], THREADS, "lock");
    total = 0;
    for (intptr_t me = 0; me < THREADS; me++) pthread_create(&threads[me], NULL, add, (void *)me);
    for (int me = 0; me < THREADS; me++) pthread_join(threads[me], NULL);
    assert(total == THREADS * ROUNDS);
    rr_lock_free(lock);
  }
}

static void refused(const void *object) {
  assert(!object && errno == EINVAL);
  errno = 0;
}

static void refusals(void) {
  refused(rr_lock_new(&rr_peterson, 3, NULL));
  refused(rr_lock_new(&rr_bakery, 0, NULL));
  refused(rr_lock_new(NULL, 2, NULL));
  refused(rr_l_exclusion_new(3, 0, NULL));
  refused(rr_semaphore_new(&rr_sem_weak, 2, -1, NULL));
  refused(rr_semaphore_new(&rr_monitor_semaphore, 2, 2, NULL));
  refused(rr_monitor_new(&rr_hoare, 2, -1, NULL));
  refused(rr_buffer_new(&rr_bounded_buffer, 2, 0, NULL));
  refused(rr_renaming_new(-1, NULL));
  rr_lock_free(NULL);
  rr_buffer_free(NULL);
}

static void sequential(void) {
  const rr_buffer_type *const types[] = {&rr_producer_consumer, &rr_bounded_buffer,
                                         &rr_buffer_hoare};
  for (size_t type = 0; type < COUNT(types); type++) {
    rr_buffer *buffer = rr_buffer_new(types[type], 1, 3, NULL);
    for (long item = 0; item < 10; item++) {
      rr_buffer_put(buffer, 0, item);
      const long oldest = item < 2 ? item - 2 : rr_buffer_take(buffer, 0);
      assert(oldest == item - 2);
    }
    rr_buffer_free(buffer);
  }

  static rr_stack stack;
  static rr_stack_node nodes[2];
  rr_stack_push(&stack, &nodes[0]);
  rr_stack_push(&stack, &nodes[1]);
  const rr_stack_node *first = rr_stack_pop(&stack), *second = rr_stack_pop(&stack);
  assert(first == &nodes[1] && second == &nodes[0] && !rr_stack_pop(&stack));

  static char bytes[8];
  static rr_bump bump = {.start = bytes, .size = sizeof bytes};
  assert(!rr_bump_alloc(&bump, SIZE_MAX) && rr_bump_alloc(&bump, 5) == bytes);
  assert(rr_bump_alloc(&bump, 3) == bytes + 5 && !rr_bump_alloc(&bump, 1));
}

static _Atomic pid_t sleeper;

static void *go_down(void *semaphore) {
  sleeper = gettid();
  rr_semaphore_down(semaphore, 1);
  return NULL;
}

static bool is_asleep(pid_t thread) {
  char path[64], line[256] = "";
  snprintf(path, sizeof path, "/proc/self/task/%d/status", thread);
  FILE *status = fopen(path, "r");
  bool asleep = false;
  while (status && fgets(line, sizeof line, status)) asleep |= strstr(line, "S (sleeping)") != NULL;
  if (status) fclose(status);
  return asleep;
}

static uint64_t processor_time(pthread_t thread) {
  clockid_t clock = 0;
  struct timespec time = {0};
  pthread_getcpuclockid(thread, &clock);
  clock_gettime(clock, &time);
  return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

/* A thread that polled would never have its clock stand still for this long. */
static void wait_until_at_rest(pthread_t thread) {
  for (uint64_t before = 0, now = 1; now != before;) {
    before = processor_time(thread);
    usleep(20000);
    now = processor_time(thread);
  }
}

static void sleepers(void) {
  const rr_semaphore_type *const types[] = {&rr_sem_weak, &rr_sem_futex, &rr_sem_strong,
                                            &rr_sem_barz, &rr_monitor_semaphore};
  for (size_t type = 0; type < COUNT(types); type++) {
    rr_semaphore *semaphore = rr_semaphore_new(types[type], 2, 0, NULL);
    pthread_t thread;
    sleeper = 0;
    pthread_create(&thread, NULL, go_down, semaphore);
    do {
      wait_until_at_rest(thread);
    } while (!sleeper || !is_asleep(sleeper));
    rr_semaphore_up(semaphore, 0);
    pthread_join(thread, NULL);
    rr_semaphore_free(semaphore);
  }
}

int main(int argc, char **argv) {
  assert(argc == 2);
  if (strcmp(argv[1], "locks") == 0) locks();
  if (strcmp(argv[1], "refusals") == 0) refusals();
  if (strcmp(argv[1], "sequential") == 0) sequential();
  if (strcmp(argv[1], "sleepers") == 0) sleepers();
  if (strcmp(argv[1], "stranger") == 0) rr_lock_acquire(rr_lock_new(&rr_peterson, 2, NULL), 2);
}

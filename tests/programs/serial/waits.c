/* Correct programs that wait in ways which a scheduler can get wrong. Each prints the order in
 * which its two threads took a lock, so that runs differ.
 * usage: waits NAME */
#include <assert.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { ROUNDS = 2, TRIES = 200 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static atomic_int flags[2];
static int pipes[2][2];
static char order[64];

static void spin(long side) {
  while (!flags[side]) continue;
}

static void spin_and_count(long side) {
  static _Thread_local volatile unsigned long rounds;
  while (!flags[side]) rounds++;
}

static void yield(long side) {
  while (!flags[side]) sched_yield();
}

static void poll_under_lock(long side) {
  for (bool seen = false; !seen;) {
    pthread_mutex_lock(&mutex);
    seen = flags[side];
    pthread_mutex_unlock(&mutex);
  }
}

static void nap_a_few_times(long side) {
  for (int tries = 0; !flags[side]; tries++) {
    assert(tries < TRIES);
    usleep(100 * 1000);
  }
}

static void watch_the_clock(long side) {
  for (const time_t start = time(NULL); time(NULL) < start + 2;) continue;
  yield(side);
}

static void wait_timed(long side) {
  pthread_mutex_lock(&mutex);
  while (!flags[side])
    pthread_cond_timedwait(&changed, &mutex, &(struct timespec){.tv_sec = time(NULL) + 60});
  pthread_mutex_unlock(&mutex);
}

static void wait_on_futex(long side) {
  while (!flags[side]) syscall(SYS_futex, &flags[side], FUTEX_WAIT_PRIVATE, 0, NULL);
}

static void read_pipe(long side) {
  char byte = 0;
  const ssize_t size = read(pipes[side][0], &byte, 1);
  assert(size == 1);
}

/* No wrapper sees this one. */
static void read_pipe_unseen(long side) {
  char byte = 0;
  const long size = syscall(SYS_readv, pipes[side][0], (void *[]){&byte, (void *)1}, 1);
  assert(size == 1);
}

static const struct {
  const char *name;
  void (*wait)(long side);
} ways[] = {{"spin", spin},           {"count", spin_and_count},
            {"yield", yield},         {"lock", poll_under_lock},
            {"nap", nap_a_few_times}, {"clock", watch_the_clock},
            {"timed", wait_timed},    {"futex", wait_on_futex},
            {"pipe", read_pipe},      {"kernel", read_pipe_unseen}};

static void (*wait_for)(long side);

static void release(long side) {
  pthread_mutex_lock(&mutex);
  flags[side] = true;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);
  syscall(SYS_futex, &flags[side], FUTEX_WAKE_PRIVATE, 1);
  const ssize_t size = write(pipes[side][1], "", 1);
  assert(size == 1);
}

static void sign(long side) {
  for (int round = 0; round < ROUNDS; round++) {
    pthread_mutex_lock(&mutex);
    order[strlen(order)] = (char)('a' + side);
    pthread_mutex_unlock(&mutex);
  }
}

static void *work(void *argument) {
  const long side = (long)argument;
  sign(side);
  if (side) release(0);
  wait_for(side);
  if (!side) release(1);
  sign(side);
  return NULL;
}

int main(int argc, char **argv) {
  for (size_t i = 0; argc > 1 && i < sizeof ways / sizeof *ways; i++)
    if (strcmp(ways[i].name, argv[1]) == 0) wait_for = ways[i].wait;
  if (!wait_for || pipe(pipes[0]) != 0 || pipe(pipes[1]) != 0) return 2;
  pthread_t thread;
  pthread_create(&thread, NULL, work, (void *)1);
  work(NULL);
  pthread_join(thread, NULL);
  puts(order);
}

/* A small program with three threads, and the loop that a search is measured against.
 * usage: three_threads            one run
 *        three_threads fork N     N runs, each in a fork of this process
 *        three_threads exec N     the same, with exec */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WORKERS = 2, ROUNDS = 3 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int count;

static void *work(void *unused) {
  for (int round = 0; round < ROUNDS; round++) {
    pthread_mutex_lock(&mutex);
    count++;
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

static int run(void) {
  pthread_t workers[WORKERS];
  for (int i = 0; i < WORKERS; i++) pthread_create(&workers[i], NULL, work, NULL);
  work(NULL);
  for (int i = 0; i < WORKERS; i++) pthread_join(workers[i], NULL);
  return count != (WORKERS + 1) * ROUNDS;
}

int main(int argc, char **argv) {
  if (argc < 3) return run();
  for (long left = strtol(argv[2], NULL, 10); left > 0; left--) {
    const pid_t child = fork();
    if (child == 0 && strcmp(argv[1], "exec") == 0) execl(argv[0], argv[0], (char *)NULL);
    if (child == 0) return run();
    int status = 0;
    if (waitpid(child, &status, 0) < 0 || status) return 1;
  }
  return 0;
}

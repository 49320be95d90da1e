/* Dies in the named way while another thread works. usage: crash handled|blocked|aborts|term */
#include "sync.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static long count;
static volatile int *volatile nowhere;

static void *work(void *unused) {
  for (;; dawdle()) {
    pthread_mutex_lock(&mutex);
    count++;
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

static void report(int signal) {
  if (write(STDOUT_FILENO, "handled\n", 8) != 8) _exit(signal);
}

static void expect_nothing_of_the_runtime(void) {
  struct sigaction action;
  expect(sigaction(SIGSEGV, NULL, &action) == 0 && action.sa_handler == SIG_DFL);
  expect(signal(SIGBUS, report) == SIG_DFL && signal(SIGBUS, SIG_DFL) == report);
  stack_t stack;
  expect(sigaltstack(NULL, &stack) == 0 && stack.ss_flags == SS_DISABLE);
}

int main(int argc, char **argv) {
  expect(argc == 2);
  expect_nothing_of_the_runtime();
  start(work, 0);
  usleep(1000);
  pthread_mutex_lock(&mutex);
  printf("%ld\n", count);
  fflush(stdout);
  pthread_mutex_unlock(&mutex);

  const struct sigaction once = {.sa_handler = report, .sa_flags = (int)SA_RESETHAND};
  sigset_t all;
  sigfillset(&all);
  if (!strcmp(argv[1], "term")) raise(SIGTERM);
  if (!strcmp(argv[1], "aborts")) signal(SIGABRT, report), abort();
  if (!strcmp(argv[1], "handled")) sigaction(SIGSEGV, &once, NULL);
  if (!strcmp(argv[1], "blocked")) {
    sigprocmask(SIG_BLOCK, &all, NULL);
    expect(sigprocmask(SIG_BLOCK, NULL, &all) == 0 && sigismember(&all, SIGSEGV));
  }
  *nowhere = 1;
}

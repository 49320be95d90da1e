/* Threads that print with no lock of their own. */
#undef _FORTIFY_SOURCE
#ifdef __OPTIMIZE__
#define _FORTIFY_SOURCE 2
#endif

#include <fcntl.h>
#include <sys/uio.h>

#include "inputs/cases.h"

static void *print_in_all_ways(void *thread) {
  const int self = (int)(long)thread;
  for (int i = 0; i < 10; i++, dawdle()) {
    printf("printf %d\n", self);
    putchar('0' + self);
    fputs(self ? "b" : "a", stdout);
    fwrite(&"xyz"[self], 1, 1, stdout);
    puts("");
    if (i % 2) {
      flockfile(stdout);
    } else if (ftrylockfile(stdout) != 0) {
      continue;
    }
    putchar_unlocked('<');
    dawdle();
    printf("%d>\n", self);
    funlockfile(stdout);
    if (i % 3 == 0) fflush(stdout);
    dprintf(STDOUT_FILENO, "dprintf %d\n", self);
    assert(writev(STDOUT_FILENO, (struct iovec[]){{&"012"[self], 1}, {"\n", 1}}, 2) == 2);
    fprintf(stderr, "stderr %d\n", self);
  }
  return NULL;
}

static void mixed(void) {
  run_threads(3, print_in_all_ways);
}

static void *append(void *thread) {
  const int log = open("log", O_WRONLY | O_APPEND);
  for (int i = 0; i < 20; i++, dawdle()) dprintf(log, "%ld", (long)thread);
  return NULL;
}

static void logged(void) {
  char text[100] = "";
  assert(close(creat("log", 0600)) == 0);
  run_threads(3, append);
  assert(read(open("log", O_RDONLY), text, sizeof text) == 60);
  puts(text);
}

static void *chatter(void *thread) {
  for (long i = 0;; i++) {
    printf("%ld: %ld\n", (long)thread, i);
    if (i % 8 == 0) fflush(stdout), dawdle();
  }
  return NULL;
}

static void exiting(void) {
  pthread_t thread;
  for (long i = 0; i < 2; i++) pthread_create(&thread, NULL, chatter, (void *)i);
  usleep(3000);
}

static void crashing(void) {
  exiting();
  abort();
}

/* The order of the two lines shows how stdout is buffered. */
static void buffering(void) {
  printf("terminal: %d\n", isatty(STDOUT_FILENO));
  assert(write(STDOUT_FILENO, "written\n", 8) == 8);
}

/* Its output depends on something that no trace holds. */
static void unseen(void) {
  printf("%ld\n", access_unseen("flag"));
  fflush(stdout);
}

static void unseen_crash(void) {
  unseen();
  abort();
}

static void unseen_exec(void) {
  unseen();
  execlp("echo", "echo", "more", NULL);
}

/* The first thread is stuck until stdout is read, which the test does once it sees the second. */
static void *print_too_much(void *thread) {
  if (!thread) return printf("%300000d\n", 1), NULL;
  usleep(700000); /* longer than a cycle of locks gets */
  fputs("alive\n", stderr);
  puts("after");
  return NULL;
}

static void blocked(void) {
  run_threads(2, print_too_much);
}

MAIN(CASE(mixed), CASE(logged), CASE(exiting), CASE(crashing), CASE(buffering), CASE(unseen),
     CASE(unseen_crash), CASE(unseen_exec), CASE(blocked))

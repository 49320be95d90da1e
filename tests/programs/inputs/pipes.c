/* Threads that talk through the kernel, to each other and to children. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "inputs/cases.h"

enum { LETTERS = 20 };

static int ends[2];

/* Only the pipe orders the writing of a letter before its reading. */
static void *pass_letters(void *thread) {
  static long letters[2][LETTERS];
  const long self = (long)thread;
  for (int i = 0; i < LETTERS; i++, dawdle()) {
    long *letter = &letters[self % 2][i];
    if (self < 2) {
      *letter = self * 100 + i + 1;
      assert(write(ends[1], &letter, sizeof letter) == sizeof letter);
    } else {
      assert(read(ends[0], &letter, sizeof letter) == sizeof letter && *letter);
      printf("%ld: %ld\n", self, *letter);
    }
  }
  return NULL;
}

static void letters(void) {
  assert(pipe(ends) == 0);
  run_threads(4, pass_letters);
}

static void datagrams(void) {
  assert(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) == 0);
  run_threads(4, pass_letters);
}

/* Far more than the pipe holds, in one call. */
static void *pour(void *thread) {
  static char sent[1 << 20], taken[50000];
  if (thread) {
    memset(sent, 'x', sizeof sent);
    if (ends[1] < 0) ends[1] = open("fifo", O_WRONLY);
    assert(write(ends[1], sent, sizeof sent) == sizeof sent && close(ends[1]) == 0);
    return NULL;
  }
  if (ends[0] < 0) ends[0] = open("fifo", O_RDONLY);
  size_t total = 0;
  for (ssize_t size = 0; (size = read(ends[0], taken, 1 + arc4random() % sizeof taken)) > 0;) {
    printf("%zd %c\n", size, taken[size - 1]);
    total += (size_t)size;
  }
  assert(total == sizeof sent);
  return NULL;
}

static void flood(void) {
  assert(pipe(ends) == 0);
  run_threads(2, pour);
}

static void named(void) {
  ends[0] = ends[1] = -1;
  assert(mkfifo("fifo", 0600) == 0 || errno == EEXIST);
  run_threads(2, pour);
}

static void *count(void *thread) {
  const long self = (long)thread;
  for (int i = 0; self < 2 && i < LETTERS; i++, dawdle()) assert(eventfd_write(ends[self], 1) == 0);
  if (self < 2) return NULL;
  const int epoll = epoll_create1(0);
  for (int i = 0; i < 2; i++)
    epoll_ctl(epoll, EPOLL_CTL_ADD, ends[i], &(struct epoll_event){EPOLLIN, {.ptr = &ends[i]}});
  for (eventfd_t total = 0, value = 0; total < 2 * LETTERS; total += value) {
    struct epoll_event event;
    while (epoll_wait(epoll, &event, 1, 1) == 0) continue;
    assert(eventfd_read(*(int *)event.data.ptr, &value) == 0);
    printf("%td: %lu\n", (int *)event.data.ptr - ends, value);
  }
  return NULL;
}

static void counters(void) {
  ends[0] = eventfd(0, 0);
  ends[1] = eventfd(0, EFD_NONBLOCK);
  run_threads(3, count);
}

static void *read_for_ever(void *unused) {
  for (char letter = 0; read(ends[0], &letter, 1) == 1;) putchar(letter);
  return unused;
}

static void cancelled(void) {
  pthread_t reader;
  void *result = NULL;
  assert(pipe(ends) == 0 && pthread_create(&reader, NULL, read_for_ever, NULL) == 0);
  for (int i = 0; i < LETTERS; i++, dawdle()) assert(write(ends[1], "x", 1) == 1 && putchar('.'));
  pthread_cancel(reader);
  assert(pthread_join(reader, &result) == 0 && result == PTHREAD_CANCELED);
}

static void broken(void) {
  signal(SIGPIPE, SIG_IGN);
  assert(pipe(ends) == 0 && close(ends[0]) == 0);
  assert(write(ends[1], "x", 1) == -1 && errno == EPIPE);
  printf("%d\n", getpid());
  fflush(stdout);
  signal(SIGPIPE, SIG_DFL);
  assert(write(ends[1], "x", 1) == 0);
}

// NOLINTBEGIN(cert-env33-c): the shell is what is tested
static void commands(void) {
  char line[64];
  FILE *from = popen("echo $$; seq 30000; echo done > mark; exit 3", "r");
  for (int i = 0; fgets(line, sizeof line, from); i++)
    if (i % 10000 == 0) fputs(line, stdout);
  assert(WEXITSTATUS(pclose(from)) == 3 && unlink("mark") == 0);
  fflush(stdout);
  FILE *to = popen("wc -l", "w");
  for (int i = 0; i < 30000; i++) fprintf(to, "%d\n", i);
  assert(pclose(to) == 0);
  printf("%d\n", WEXITSTATUS(system("exit $(($$ % 200))")));
}
// NOLINTEND(cert-env33-c)

MAIN(CASE(letters), CASE(datagrams), CASE(flood), CASE(named), CASE(counters), CASE(cancelled),
     CASE(broken), CASE(commands))

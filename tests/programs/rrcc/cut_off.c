/* Threads race for good, and the process ends in their midst.
 * usage: cut_off exit|abort|segv|overflow|kill|exec|fork|hang */
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"

static volatile uint64_t cells[24], steps;

static void *race(void *arg) {
  for (uint64_t h = (uint64_t)arg;; steps++) {
    h = mix(h, cells[h % 24]);
    cells[h / 32 % 24] = h;
    if (h % 512 == 0) usleep(10);
  }
  return NULL;
}

static void report(void) {
  while (steps < 5000) usleep(100);
  uint64_t h = 0;
  for (int i = 0; i < 24; i++) h = mix(h, cells[i]);
  printf("%016lx\n", h);
  fflush(stdout);
}

static uint64_t descend(uint64_t depth) {
  volatile uint64_t room[256];
  room[depth % 256] = cells[depth % 24];
  return depth == UINT64_MAX ? 0 : descend(depth + 1) + room[depth % 256];
}

static void *overflow(void *unused) {
  return (char *)unused + descend(0);
}

int main(int argc, char **argv) {
  const char *how = argc > 1 ? argv[1] : "exit";
  pthread_t thread;
  for (long i = 0; i < 3; i++) pthread_create(&thread, NULL, race, (void *)i);
  report();
  if (!strcmp(how, "abort")) abort();
  if (!strcmp(how, "segv")) *(volatile int *)(uintptr_t)(argc - 2) = 1;
  if (!strcmp(how, "overflow")) run_threads(1, overflow);
  if (!strcmp(how, "kill")) kill(getpid(), SIGKILL);
  if (!strcmp(how, "exec")) execl(argv[0], argv[0], "exit", NULL);
  if (!strcmp(how, "hang")) pause();
  if (!strcmp(how, "fork")) {
    if (fork() == 0) _exit((cells[0] = 0) != 0);
    wait(NULL);
    report();
  }
  return 7;
}

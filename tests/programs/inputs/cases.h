/* A program made of small cases, of which its first argument names one. */
#ifndef LIBRR_TESTS_PROGRAMS_INPUTS_CASES_H
#define LIBRR_TESTS_PROGRAMS_INPUTS_CASES_H

#include <assert.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common.h"

struct named_case {
  const char *name;
  void (*run)(void);
};

#define CASE(name) \
  { #name, name }

#define MAIN(...)                                                    \
  int main(int argc, char **argv) {                                  \
    const struct named_case cases[] = {__VA_ARGS__};                 \
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {      \
      if (argc < 2 || strcmp(argv[1], cases[i].name) != 0) continue; \
      cases[i].run();                                                \
      return 0;                                                      \
    }                                                                \
    return 2;                                                        \
  }

/* As access, but past every wrapper, so that a test can make a replay differ. */
static inline long access_unseen(const char *path) {
  return syscall(SYS_faccessat, AT_FDCWD, path, F_OK);
}

/* Lets the threads interleave differently from run to run, even on one core, and is no event. */
static inline void dawdle(void) {
  usleep(1);
}

#endif

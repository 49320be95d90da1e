/* Building programs with rrcc, in the test's scratch directory. */
#ifndef LIBRR_TESTS_RRCC_BUILD_H
#define LIBRR_TESTS_RRCC_BUILD_H

#include "harness/harness.h"
#include "support/memory.h"

enum compiler { GCC, CLANG };

/* Defines the test once for each compiler. Its body follows, and has `compiler`. */
#define TEST_BOTH(suite, name)                        \
  static void suite##_##name(enum compiler compiler); \
  Test(suite, name##_with_gcc) {                      \
    suite##_##name(GCC);                              \
  }                                                   \
  Test(suite, name##_with_clang) {                    \
    suite##_##name(CLANG);                            \
  }                                                   \
  static void suite##_##name(enum compiler compiler)

/* Changes to the environment that pick the compiler, and put the tools on the PATH. */
const char *const *compiler_env(enum compiler compiler);

#define RRCC(compiler, ...) \
  RUN_JOB(.argv = ARGS(tool_path("rrcc"), __VA_ARGS__), .env = compiler_env(compiler))

/* Builds a source under tests/programs, such as "rrcc/counter.c", and returns the executable. */
const char *build(enum compiler compiler, const char *source);

/* The same for the text of a C program, which becomes `name`. */
const char *build_text(enum compiler compiler, const char *name, const char *text);

/* The number in the environment variable, for longer runs than CI has time for. */
int setting(const char *variable, int usual);

#endif

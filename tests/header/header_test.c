/* Compiles the program in uses/ as users would, with their warnings as errors, and runs it. */
#include "harness/harness.h"
#include "support/memory.h"

#define C11(compiler) ARGS(compiler, "-std=c11")
#define CXX17(compiler) ARGS(compiler, "-std=c++17", "-xc++")

static const char *use(const char *name) {
  return source_path(format_text("tests/header/uses/%s.c", name));
}

static void build_and_run(const char *const *compiler, const char *const *library) {
  const char *const *common =
      ARGS("-O1", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wcast-qual",
           "-Werror", "-pthread", "-I", source_path("include"), "-o", "uses", use("main"),
           use("types"), use("operations"), use("threads"));
  assert_status(RUN_JOB(.argv = join_args(join_args(compiler, common), library)), 0);
  for (int cores = 1; cores <= 2; cores++)
    assert_stdout_is(RUN_JOB(.argv = ARGS("./uses"), .cores = cores), "all hold\n");
}

static void check_disabled(const char *const *compiler) {
  build_and_run(compiler, ARGS("-DRR_DISABLE"));
}

static void check_linked(const char *const *compiler) {
  const char *folder = build_path("lib");
  build_and_run(compiler, ARGS("-L", folder, "-Xlinker", "-rpath", "-Xlinker", folder, "-lrr"));
  const struct replay_test test = {.argv = ARGS("./uses"), .replays = 1};
  const struct recording recording = record_once(&test, "uses.zst");
  assert_stdout_is(recording.result, "all hold\n");
  assert_recording_replays(&test, &recording);
}

#define COMPILER_TESTS(name, compiler) \
  Test(header, name##_linked) {        \
    check_linked(compiler);            \
  }                                    \
  Test(header, name##_disabled) {      \
    check_disabled(compiler);          \
  }

COMPILER_TESTS(gcc, C11("gcc"))
COMPILER_TESTS(clang, C11("clang"))
COMPILER_TESTS(gxx, CXX17("g++"))
COMPILER_TESTS(clangxx, CXX17("clang++"))

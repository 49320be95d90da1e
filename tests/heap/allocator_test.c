/* Our malloc beside glibc's: a program must not be able to tell much of a difference. */
#include <signal.h>
#include <stdlib.h>

#include "harness/harness.h"

static struct result record(const char *const *argv) {
  return record_once(&(struct replay_test){.argv = argv}, "t.zst").result;
}

static void assert_as_native(const char *const *argv, int status) {
  const struct result native = RUN_JOB(.argv = argv);
  assert_status(native, status);
  const struct result recorded = record(argv), replayed = RUN(tool_path("rrreplay"), "t.zst");
  assert_status(recorded, status);
  assert_stdout_is(recorded, native.out);
  assert_status(replayed, status);
  assert_stdout_is(replayed, native.out);
}

static void assert_bug_as_native(const char *bug, const char *size, int status) {
  assert_as_native(ARGS(program_path("heap/misuse"), bug, size), status);
}

Test(allocator, keeps_the_contract) {
  assert_as_native(ARGS(program_path("heap/contract")), 0);
}

Test(allocator, leaves_a_program_its_own_malloc) {
  assert_replays(.argv = ARGS(program_path("heap/own_malloc")));
}

Test(allocator, aborts_on_a_bad_free) {
  assert_bug_as_native("double-free", "64", 128 + SIGABRT);
  assert_bug_as_native("double-free", "50000", 128 + SIGABRT);
  assert_bug_as_native("double-free-elsewhere", "3000", 128 + SIGABRT);
  assert_bug_as_native("inner-free", "64", 128 + SIGABRT);
  assert_bug_as_native("odd-free", "50000", 128 + SIGABRT);
  assert_bug_as_native("stack-free", "64", 128 + SIGABRT);
  assert_bug_as_native("overflow", "24", 128 + SIGABRT);
}

Test(allocator, treats_freed_memory_as_glibc_does) {
  assert_bug_as_native("late-read", "64", 0);
  assert_bug_as_native("late-read", "1000000", 128 + SIGSEGV);
  assert_bug_as_native("link-write", "64", 128 + SIGABRT);
  assert_bug_as_native("lone-write", "64", 0);
}

Test(allocator, perturbs_if_asked) {
  setenv("MALLOC_PERTURB_", "165", 1);
  assert_bug_as_native("late-read", "2000", 0);
  assert_bug_as_native("fresh-read", "2000", 0);
  assert_stdout_is(RUN(tool_path("rrreplay"), "t.zst"), "90\n");
}

Test(allocator, leaves_the_heap_to_libc_if_asked) {
  const char *const *argv = ARGS(program_path("heap/misuse"), "place");
  assert_stdout_is(record(argv), "0\n");
  setenv("LIBRR_HEAP", "libc", 1);
  assert_stdout_is(record(argv), "1\n");
}

static void assert_holds_little(const char *pattern, const char *count) {
  enum { MOST_KIB = 4096 };
  const struct result run = record(ARGS(program_path("heap/footprint"), pattern, count));
  assert_status(run, 0);
  cr_assert_lt(strtol(run.out, NULL, 10), MOST_KIB, "%s", run.report);
}

Test(allocator, stays_flat_between_producer_and_consumer) {
  assert_holds_little("pipeline", "20000");
}

Test(allocator, stays_flat_with_threads_in_turn) {
  assert_holds_little("threads", "2000");
}

Test(allocator, returns_memory_to_the_system) {
  assert_holds_little("swell", "1");
}

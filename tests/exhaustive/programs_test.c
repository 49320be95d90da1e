/* Programs that were not written with a search in mind. */
#include <signal.h>

#include "exhaustive/exhaust.h"

#define SEARCH(program, ...) exhaust(NULL, ARGS(program_path("exhaustive/" program), __VA_ARGS__))

enum { ABORTED = 128 + SIGABRT, STUCK = 124 };

static void check_locks(const char *program) {
  assert_complete(exhaust(NULL, ARGS(program, "dekker", "0")));
  assert_finds(exhaust(NULL, ARGS(program, "hyman", "1")), "exclusion", ABORTED);
  assert_finds(exhaust(NULL, ARGS(program, "fast", "0")), "starvation", STUCK);
  assert_finds(exhaust(NULL, ARGS(program, "stubborn", "0")), "livelock", STUCK);
  assert_finds(exhaust(NULL, ARGS(program, "impatient", "1")), "exclusion", ABORTED);
}

Test(programs, other_locks) {
  check_locks(program_path("exhaustive/locks"));
}

/* There, every local is on the stack, among leftovers. */
Test(programs, other_locks_without_optimisation) {
  assert_status(RUN("cc", "-O0", "-pthread", "-I", source_path("include"),
                    source_path("tests/programs/exhaustive/locks.c"), "-L", build_path("lib"),
                    "-lrr", format_text("-Wl,-rpath,%s", build_path("lib")), "-o", "locks"),
                0);
  check_locks(scratch_path("locks"));
}

Test(programs, state_that_is_not_wrapped_is_seen) {
  const char *const *place =
      ARGS("global", "stack", "thread-local", "heap", "large", "libc", "pipe", "mapping");
  for (; *place; place++) assert_finds(SEARCH("hidden", *place), "failure", 1);
  assert_complete(SEARCH("hidden", "heap", "safe"));
}

Test(programs, a_statistic_that_decides_gives_no_false_find) {
  assert_complete(SEARCH("hidden", "statistic"));
}

Test(programs, a_plain_program_is_covered) {
  const struct result search = SEARCH("plain", "counter");
  assert_complete(search);
  assert_stderr_has(search, "build with rrcc");
}

Test(programs, plain_code_is_switched_after_a_release) {
  assert_finds(SEARCH("plain", "publish"), "failure", ABORTED);
  assert_finds(SEARCH("plain", "argument"), "failure", ABORTED);
}

Test(programs, every_waiter_is_tried_for_a_signal) {
  assert_finds(SEARCH("plain", "waiter"), "failure", 1);
}

Test(programs, polling_ends_or_is_a_livelock) {
  assert_complete(SEARCH("plain", "poll"));
  assert_finds(SEARCH("plain", "poll-in-vain"), "livelock", STUCK);
}

Test(programs, one_thread_has_one_schedule) {
  const struct result search = SEARCH("plain", "none");
  assert_complete(search);
  assert_stderr_has(search, "starts no thread");
}

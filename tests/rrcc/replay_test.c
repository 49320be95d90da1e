/* Racy programs replay. LIBRR_TEST_REPLAYS and LIBRR_TEST_SEEDS make these tests longer. */
#include <signal.h>

#include "rrcc/build.h"

static int replays(void) {
  return setting("LIBRR_TEST_REPLAYS", 1);
}

TEST_BOTH(replay, race_mix) {
  const char *program = build(compiler, "race_mix.c");
  assert_replays(.argv = ARGS(program, "2", "200000"), .replays = replays());
  assert_replays(.argv = ARGS(program, "5", "40000"), .replays = replays());
  assert_replays(.argv = ARGS(program, "100", "500"), .replays = replays());
}

TEST_BOTH(replay, random_programs) {
  const int first = setting("LIBRR_TEST_FIRST_SEED", 1), count = setting("LIBRR_TEST_SEEDS", 3);
  for (int seed = first; seed < first + count; seed++) {
    const char *number = format_text("%d", 2 * seed + (int)compiler);
    const struct result source = RUN(program_path("rrcc/generate"), number);
    assert_replays(.argv = ARGS(build_text(compiler, format_text("seed%s", number), source.out)),
                   .replays = replays());
  }
}

Test(replay, boost_lockfree) {
  const enum compiler compiler = setting("LIBRR_TEST_CLANG", 0) ? CLANG : GCC;
  assert_replays(.argv = ARGS(build(compiler, "rrcc/lockfree.cpp"), "500"), .replays = replays());
}

Test(replay, data_that_moves_under_locks_and_through_the_heap) {
  assert_replays(.argv = ARGS(build(GCC, "hash_map.c"), "3", "20000"), .replays = replays());
}

Test(replay, wrapped_variables_among_plain_ones) {
  assert_replays(.argv = ARGS(build(GCC, "rrcc/mixed.c")), .replays = replays());
}

Test(replay, an_owner_that_makes_no_further_hook_stalls_no_one) {
  const char *program = build(CLANG, "rrcc/absent.c");
  assert_replays(.argv = ARGS(program, "blocks"), .replays = replays());
  assert_replays(.argv = ARGS(program, "computes", "3"), .replays = replays());
}

Test(replay, every_ending_with_threads_still_racing) {
  static const struct {
    const char *how;
    int status;
  } endings[] = {{"exit", 7},
                 {"abort", 128 + SIGABRT},
                 {"segv", 128 + SIGSEGV},
                 {"overflow", 128 + SIGSEGV},
                 {"kill", 128 + SIGKILL},
                 {"exec", 7},
                 {"fork", 7}};
  const char *program = build(GCC, "rrcc/cut_off.c");
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    assert_replays(.argv = ARGS(program, endings[i].how), .replays = replays());
    assert_status(RUN(tool_path("rrreplay"), "first.zst"), endings[i].status);
  }
}

Test(replay, a_run_that_timed_out) {
  const struct replay_test test = {.argv = ARGS(build(GCC, "rrcc/cut_off.c"), "hang"),
                                   .record_options = ARGS("--timeout", "0.2"),
                                   .replays = replays()};
  const struct recording recording = record_once(&test, "t.zst");
  assert_status(recording.result, 124);
  assert_recording_replays(&test, &recording);
}

TEST_BOTH(replay, wrapped_calls_do_as_libc_does) {
  const struct result plain = RUN(program_path("rrcc/library_calls"));
  const char *program = build(compiler, "rrcc/library_calls.c");
  assert_stdout_has(plain, "atomics");
  assert_stdout_is(RUN(program), plain.out);
  assert_stdout_is(RUN(tool_path("rrtrace"), "-o", "t.zst", program), plain.out);
  assert_stdout_is(RUN(tool_path("rrreplay"), "t.zst"), plain.out);
}

TEST_BOTH(replay, wide_atomics_and_struct_copies) {
  assert_replays(.argv = ARGS(build(compiler, "rrcc/wide.c")), .replays = replays());
}

Test(replay, updates_get_lost_while_recording) {
  const char *program = build(CLANG, "rrcc/counter.c");
  assert_replays(.argv = ARGS(program, "2", "200", "-1"), .replays = replays());
}

#include "harness/harness.h"
#include "support/memory.h"

static struct result replay_straying(const char *way) {
  const char *program = program_path("core/deviant");
  assert_status(RUN(tool_path("rrtrace"), program), 0);
  const struct result result =
      RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "trace.zst", "--", program, way),
              .env = ARGS("LIBRR_PATIENCE=1"));
  assert_status(result, 123);
  assert_stderr_has(result, "likely cause: the arguments differ");
  return result;
}

Test(divergence, another_kind_of_event) {
  const struct result result = replay_straying("kind");
  assert_stderr_has(result, "event 6001 of thread 2");
  assert_stderr_has(result, "expected: read variable right, Read(2,0)");
  assert_stderr_has(result, "actual:   write variable right");
  assert_stderr_has(result, "#0 work at ");
  assert_stderr_has(result, "deviant.c:");
}

Test(divergence, another_object) {
  const struct result result = replay_straying("object");
  assert_stderr_has(result, "another object");
  assert_stderr_has(result, "actual:   read variable left");
}

Test(divergence, a_thread_ends_early) {
  assert_stderr_has(replay_straying("early"), "thread 2: it ended early");
}

Test(divergence, a_thread_does_more) {
  const struct result result = replay_straying("more");
  assert_stderr_has(result, "did more");
  assert_stderr_has(result, "lock mutex mutex");
}

Test(divergence, a_crash_that_was_not_recorded) {
  assert_stderr_has(replay_straying("crash"), "it crashed");
}

Test(divergence, the_process_dies_with_events_left) {
  assert_stderr_has(replay_straying("killed"), "diverged");
}

Test(divergence, a_thread_spins_where_no_event_shows_it) {
  const struct result result = replay_straying("spin");
  assert_stderr_has(result, "thread 2, at event 6001, is running");
  assert_stderr_has(result, "expected: read variable right");
}

static const char *rebuild(const char *definition) {
  assert_status(RUN("cc", "-O0", "-g", definition, "-I", source_path("include"), "-I",
                    source_path("tests/programs"), source_path("tests/programs/core/deviant.c"),
                    build_path("lib/librr.so"), format_text("-Wl,-rpath,%s", build_path("lib")),
                    "-o", "rebuilt"),
                0);
  return "./rebuilt";
}

Test(rebuilt, with_more_logging_it_still_replays) {
  const struct replay_test test = {.argv = ARGS(program_path("core/deviant")),
                                   .record_options = ARGS("--chaos")};
  assert_runs_differ_and_replay(&test);
  const struct result replay = RUN(tool_path("rrreplay"), "second.zst", "--", rebuild("-DCHATTY"));
  assert_status(replay, 0);
  assert_stdout_is(replay, RUN(tool_path("rrreplay"), "second.zst").out);
  assert_stderr_has(replay, "nearly done");
}

Test(rebuilt, with_other_events_it_is_the_likely_cause) {
  assert_status(RUN(tool_path("rrtrace"), program_path("core/deviant")), 0);
  const struct result replay =
      RUN(tool_path("rrreplay"), "trace.zst", "--", rebuild("-DSTRAY=\"kind\""));
  assert_status(replay, 123);
  assert_stderr_has(replay, "has changed since the recording");
}

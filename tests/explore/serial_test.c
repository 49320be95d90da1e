/* rrtrace --serial and its replay. */
#include <unistd.h>

#include "explore/explore.h"
#include "support/memory.h"

#define SHUFFLED ARGS("--serial", "--chaos")

static struct result record(const char *const *command) {
  return RUN_JOB(.argv = join_args(ARGS(tool_path("rrtrace"), "--serial", "-o", "t.zst"), command));
}

/* No way of waiting may hang the other thread, fail in a search, or spoil a replay. */
static void check_wait(const char *way) {
  const char *program = program_path("serial/waits");
  assert_replays(.argv = ARGS(program, way), .record_options = SHUFFLED, .replays = effort(1, 20));
  const struct explored explored = EXPLORE("--runs", effort_text(10, 1000), program, way);
  assert_verdict(explored, "ok");
  cr_assert(!flag_in(explored, "nondeterministic"), "%s", explored.result.report);
}

#define WAIT(way)     \
  Test(waits, way) {  \
    check_wait(#way); \
  }

WAIT(spin)
WAIT(yield)
WAIT(lock)
WAIT(nap)
WAIT(clock)
WAIT(timed)
WAIT(futex)
WAIT(pipe)

/* A thread that comes back from the kernel does so in real time, but has to queue for its turn. */
Test(waits, a_call_that_no_wrapper_sees) {
  check_wait("kernel");
}

Test(waits, a_spin_that_counts_is_stopped_and_named) {
  const struct explored explored = EXPLORE("--runs", "3", program_path("serial/waits"), "count");
  assert_verdict(explored, "ok");
  assert_stderr_has(explored.result, "ran for long with no event");
}

Test(serial, unseen_races_replay) {
  assert_replays(.argv = ARGS(program_path("race_mix"), "4", "20000"), .record_options = SHUFFLED);
}

Test(serial, wrapped_variables_replay) {
  assert_replays(.argv = ARGS(program_path("peterson")), .record_options = SHUFFLED);
}

Test(serial, follows_exec) {
  assert_replays(.argv = ARGS("env", "A=1", program_path("serial/waits"), "yield"),
                 .record_options = SHUFFLED, .replays = 1);
}

Test(serial, a_python_script_replays) {
  assert_replays(.argv = ARGS("/usr/bin/python3", "-I", "-S",
                              source_path("tests/programs/serial/threads.py")),
                 .record_options = SHUFFLED, .replays = effort(1, 20));
}

Test(serial, without_chaos_every_run_is_the_same) {
  const struct result first = record(ARGS(program_path("lock_mix"), "3", "3000", "0"));
  assert_status(first, 0);
  assert_stdout_is(record(ARGS(program_path("lock_mix"), "3", "3000", "0")), first.out);
}

Test(serial, a_day_of_sleep_takes_no_time) {
  assert_stdout_is(record(ARGS(program_path("serial/oddities"), "sleeps")), "24 hours\n");
  assert_stdout_is(RUN(tool_path("rrreplay"), "t.zst"), "24 hours\n");
}

Test(serial, a_thread_that_waits_uses_no_processor_time) {
  assert_status(record(ARGS("--timeout", "20", program_path("algorithms/user"), "sleepers")), 0);
  assert_status(RUN(tool_path("rrreplay"), "t.zst"), 0);
}

Test(serial, no_deadline_passes_early_without_chaos) {
  assert_status(record(ARGS(program_path("serial/oddities"), "watchdog")), 0);
}

Test(serial, the_program_does_not_see_that_it_is_pinned) {
  const char *program = program_path("serial/oddities");
  assert_stdout_is(record(ARGS(program, "cores")), RUN(program, "cores").out);
}

Test(serial, a_spin_that_nobody_ends_is_a_livelock) {
  const struct result recorded = record(ARGS(program_path("serial/oddities"), "spins"));
  assert_status(recorded, 124);
  assert_stderr_has(recorded, "thread 1 spins");
  assert_status(RUN(tool_path("rrreplay"), "t.zst"), 124);
}

Test(serial, so_are_two_that_overwrite_each_other) {
  enum { SEEDS = 12 };
  int livelocks = 0;
  for (int seed = 1; seed <= SEEDS; seed++) {
    const struct result recorded =
        record(ARGS("--chaos", "--seed", format_text("%d", seed), tool_path("rrdemo"), "flaky"));
    if (recorded.status == 0) continue;
    assert_status(recorded, 124);
    assert_stderr_has(recorded, "livelock");
    assert_status(RUN(tool_path("rrreplay"), "t.zst"), 124);
    livelocks++;
  }
  cr_assert(livelocks > 0 && livelocks < SEEDS);
}

Test(serial, the_program_may_use_the_signal_of_the_probe) {
  assert_status(record(ARGS(program_path("serial/oddities"), "handles_urgent")), 0);
  assert_status(RUN(tool_path("rrreplay"), "t.zst"), 0);
}

Test(serial, a_deadlock_that_a_handler_might_end_is_mentioned) {
  const struct result recorded =
      record(ARGS("--timeout", "5", program_path("serial/oddities"), "waits_with_handler"));
  assert_status(recorded, 124);
  assert_stderr_has(recorded, "a signal handler or a timer could still move");
}

Test(serial, the_order_is_the_turns) {
  assert_status(record(ARGS(program_path("bugs/atomicity"), "fixed")), 0);
  const struct result shown = RUN(tool_path("rrshow"), "--order", "t.zst");
  assert_stdout_has(shown, "(0, 2), (1, 3), (0, 1), (2, 3), (0, ");
}

Test(serial, another_program_diverges) {
  assert_status(record(ARGS(program_path("bugs/atomicity"), "fixed")), 0);
  assert_status(RUN(tool_path("rrreplay"), "t.zst", "--", program_path("bugs/atomicity")), 123);
}

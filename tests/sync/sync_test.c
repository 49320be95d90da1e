/* Each family of synchronisation, through the one driver. */
#include <signal.h>
#include <unistd.h>

#include "harness/harness.h"

/* The programs assert what they rely on. Running them directly shows that libc agrees. */
static struct result assert_ends_and_replays(int status, const char *const *argv) {
  assert_status(RUN_JOB(.argv = argv), status);
  const struct replay_test test = {.argv = argv, .replays = 1, .one_status = true};
  const struct recording recording = record_once(&test, "checked.zst");
  assert_status(recording.result, status);
  assert_runs_differ_and_replay(&test);
  return recording.result;
}

static void assert_replays_serially(const char *const *argv) {
  const struct replay_test test = {
      .argv = argv, .record_options = ARGS("--serial", "--chaos"), .replays = 1};
  const struct recording recording = record_once(&test, "serial.zst");
  assert_status(recording.result, 0);
  assert_recording_replays(&test, &recording);
}

#define FAMILY(name, program, ...)                                                \
  Test(sync, name) {                                                              \
    const char *const *argv = ARGS(program_path("sync/" program), ##__VA_ARGS__); \
    assert_stderr_lacks(assert_ends_and_replays(0, argv), "not captured");        \
    assert_replays_serially(argv);                                                \
  }

FAMILY(mutexes, "mutexes")
FAMILY(robust_mutexes, "robust")
FAMILY(spin_locks, "spin")
FAMILY(read_write_locks, "rwlock")
FAMILY(barriers, "barrier")
FAMILY(semaphores, "semaphore")
FAMILY(conditions, "condition")
FAMILY(once, "once")
FAMILY(joins_keys_and_exits, "life")
FAMILY(cancellation, "cancel")
FAMILY(c11_threads, "c11")
FAMILY(cpp_futures, "pool", "futures")
FAMILY(cpp_timed_futures, "pool", "polling")
FAMILY(cpp_timed_waits_for_async, "pool", "async_waits")
FAMILY(cpp_promises_kept_at_thread_exit, "pool", "thread_exit")
FAMILY(cpp_statics, "pool", "statics")
FAMILY(cpp_atomic_waits, "pool", "phases")
FAMILY(cpp_last_reference, "pool", "ownership")
FAMILY(threads_in_turn, "crowd", "2", "100")

Test(crowds, of_live_threads) {
  assert_ends_and_replays(0, ARGS(program_path("sync/crowd"), extra_recordings() ? "1000" : "200"));
}

Test(crowds, of_threads_in_turn) {
  const char *pairs = extra_recordings() ? "50000" : "500";
  assert_ends_and_replays(0, ARGS(program_path("sync/crowd"), "2", pairs));
}

/* Its futures join their threads with other events than today's do. Never record it again. */
Test(editions, a_trace_of_the_first_replays) {
  const struct result replay =
      RUN(tool_path("rrreplay"), "-o", "again.zst", source_path("tests/sync/first_edition.zst"),
          "--", program_path("sync/pool"), "futures");
  assert_status(replay, 0);
  assert_stdout_is(replay,
                   "aaabbb!bbba-aaa!aaaaaaa-!aaaabbb!aaa-bbbb!bbbbbb-a!aaaabbb!cc-cbbbb!bbccc-\n");
  assert_stdout_is(RUN(tool_path("rrreplay"), "again.zst"), replay.out);
}

Test(sync, asynchronous_cancellation) {
  assert_ends_and_replays(0, ARGS(program_path("sync/cancel_anywhere")));
}

Test(sync, chaos_wakes_waits_spuriously) {
  const char *program = program_path("sync/unchecked_wait");
  assert_stdout_is(RUN(tool_path("rrtrace"), program), "");
  assert_replays(.argv = ARGS(program), .record_options = ARGS("--chaos"), .replays = 1);
}

Test(gaps, named_semaphores) {
  assert_stderr_has(assert_ends_and_replays(0, ARGS(program_path("sync/semaphore"), "named")),
                    "memory shared with other processes");
}

Test(gaps, a_timers_thread_is_no_deadlock) {
  assert_stderr_has(assert_ends_and_replays(0, ARGS(program_path("sync/timer_thread"))),
                    "threads not started by pthread_create");
}

Test(gaps, a_child_has_working_primitives) {
  assert_stderr_has(assert_ends_and_replays(0, ARGS(program_path("sync/forked"))),
                    "child processes");
}

Test(gaps, a_deadline_on_a_shared_lock_has_not_passed_in_a_late_replay) {
  assert_status(RUN(tool_path("rrtrace"), program_path("sync/shared_deadlines")), 0);
  sleep(2); /* the program's patience */
  assert_status(RUN(tool_path("rrreplay"), "trace.zst"), 0);
}

Test(signals, through_a_signalfd) {
  const char *const *argv = ARGS(program_path("sync/descriptor_signals"));
  assert_ends_and_replays(0, argv);
  assert_replays_serially(argv);
}

Test(signals, between_threads) {
  const char *const *argv = ARGS(program_path("sync/signals"));
  assert_ends_and_replays(0, argv);
  assert_replays_serially(argv);
}

Test(signals, handlers_interrupt_the_runtime_safely) {
  assert_stderr_has(assert_ends_and_replays(0, ARGS(program_path("sync/handlers"))),
                    "asynchronous signal handlers");
}

static struct result assert_dies(int signal, const char *way) {
  return assert_ends_and_replays(128 + signal, ARGS(program_path("sync/crash"), way));
}

Test(signals, a_crash_handler_runs_and_the_crash_has_its_stack) {
  const struct result result = assert_dies(SIGSEGV, "handled");
  assert_stdout_has(result, "handled");
  assert_stderr_has(result, "crash.c");
}

Test(signals, a_crash_with_every_signal_blocked_has_its_stack) {
  assert_stderr_has(assert_dies(SIGSEGV, "blocked"), "crash.c");
}

Test(signals, abort_outlives_its_handler) {
  const struct result result = assert_dies(SIGABRT, "aborts");
  assert_stdout_has(result, "handled");
  assert_stderr_has(result, "crash.c");
}

Test(signals, a_fatal_raise_waits_for_the_other_threads) {
  assert_dies(SIGTERM, "term");
}

static void assert_deadlocks(const char *way, const char *object) {
  enum { ENDED_BY_THE_TOOL = 124 };
  const char *program = program_path("sync/stuck");
  const struct result recorded = RUN(tool_path("rrtrace"), "-o", "stuck.zst", program, way);
  assert_status(recorded, ENDED_BY_THE_TOOL);
  assert_stderr_has(recorded, "deadlock");
  assert_stderr_has(recorded, object);
  assert_status(RUN(tool_path("rrreplay"), "stuck.zst"), ENDED_BY_THE_TOOL);
  assert_status(RUN(tool_path("rrtrace"), "--serial", program, way), ENDED_BY_THE_TOOL);
}

Test(deadlocks, are_seen_in_every_primitive) {
  assert_deadlocks("rwlock", "table");
  assert_deadlocks("spin", "spin");
  assert_deadlocks("barrier", "meeting");
  assert_deadlocks("semaphore", "units");
  assert_deadlocks("once", "once");
  assert_deadlocks("futex", "thread 1 waits on futex word\n    #0 work at");
}

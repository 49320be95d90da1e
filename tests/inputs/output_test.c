#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "inputs/inputs.h"
#include "support/digest.h"
#include "support/memory.h"
#include "trace/reader.h"

static struct result with_printing(const char *line) {
  return run_shell(line, program_path("inputs/printing"));
}

Test(output, every_way_to_print) {
  assert_replays(.argv = CASE("printing", "mixed"));
}

Test(output, stdout_and_stderr_together) {
  const struct result recorded = with_printing("$rrtrace -o t.zst $0 mixed 2>&1");
  assert_stdout_has(with_printing("$rrreplay t.zst 2>&1"), recorded.out);
}

Test(output, a_file_that_threads_append_to) {
  assert_replays(.argv = CASE("printing", "logged"));
}

Test(output, threads_that_print_during_exit) {
  assert_replays(.argv = CASE("printing", "exiting"));
}

Test(output, threads_that_print_during_a_crash) {
  assert_replays(.argv = CASE("printing", "crashing"));
}

Test(output, keeps_the_buffering_of_a_terminal) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
  cr_assert(terminal >= 0 && unlockpt(terminal) == 0);
  assert_stdout_is(with_printing("$0 buffering"), "written\nterminal: 0\n");
  assert_status(with_printing(format_text("$rrtrace -o t.zst $0 buffering >%s", ptsname(terminal))),
                0);
  const struct result replay = with_printing("$rrreplay t.zst | cat");
  assert_status(replay, 0);
  assert_stdout_is(replay, "terminal: 1\nwritten\n");
}

Test(output, a_blocked_write_holds_up_nobody_else) {
  const struct result recorded = with_printing(
      "$rrtrace -o t.zst $0 blocked 2>err | { until grep -q alive err; do sleep 0.1; done; "
      "sleep 0.7; wc -c; }");
  assert_status(recorded, 0);
  assert_stdout_is(recorded, "300007\n");
  assert_status(REPLAY(.cores = 0), 0);
}

Test(output, a_reader_that_left_is_replayed) {
  assert_status(run_shell("$rrtrace -o t.zst seq 1000000 | head -1", "bash"), 128 + SIGPIPE);
  assert_status(REPLAY(.cores = 0), 128 + SIGPIPE);
}

Test(digest, is_that_of_stdout_wherever_it_goes) {
  static const char *const places[] = {"", "| cat", ">/dev/null"};
  static const char printed[] = "-1\nmore\n";
  for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
    assert_status(with_printing(format_text("$rrtrace -o t.zst $0 unseen_exec %s", places[i])), 0);
    struct error error;
    const struct trace *trace = trace_open(scratch_path("t.zst"), &error);
    cr_assert_eq(trace->ending.output_bytes, strlen(printed));
    cr_assert_eq(trace->ending.output_digest, digest_bytes(printed, strlen(printed)));
  }
}

Test(digest, catches_other_output_though_every_event_matched) {
  static const char *const cases[] = {"unseen", "unseen_crash", "unseen_exec"};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    unlink(scratch_path("flag"));
    const struct recording recording = RECORD(.argv = CASE("printing", cases[i]));
    assert_status(REPLAY(.cores = 0), recording.result.status);
    write_file("flag", "");
    const struct result replay = REPLAY(.cores = 0);
    assert_status(replay, 123);
    assert_stderr_has(replay, "the output on stdout differs");
    assert_stderr_has(replay, "rrcc, or record with --serial");
  }
}

Test(digest, depends_on_every_bit_and_on_no_cut) {
  uint8_t bytes[200];
  srand(1);
  for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)rand();
  const uint64_t whole = digest_bytes(bytes, sizeof bytes);
  for (size_t piece = 1; piece <= sizeof bytes; piece++) {
    struct digest digest = {0};
    for (size_t at = 0; at < sizeof bytes; at += piece)
      digest_add(&digest, bytes + at, piece < sizeof bytes - at ? piece : sizeof bytes - at);
    cr_assert_eq(digest_value(&digest), whole);
  }
  for (size_t bit = 0; bit < 8 * sizeof bytes; bit++) {
    bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    cr_assert_neq(digest_bytes(bytes, sizeof bytes), whole);
    bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
  }
  cr_assert_neq(digest_bytes("\0", 1), digest_bytes("\0\0", 2));
}

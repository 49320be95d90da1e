/* Programs that were not written for us. */
#include "inputs/inputs.h"
#include "support/memory.h"

/* Their output does not depend on the schedule, but the order of their events does. */
static void assert_recordings_differ(const char *line) {
  enum { ATTEMPTS = 50 };
  const char *first = NULL;
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    assert_status(run_shell(line, "bash"), 0);
    const struct result shown = RUN(tool_path("rrshow"), "--sequences", "t.zst");
    assert_status(shown, 0);
    if (first && strcmp(first, shown.out) != 0) return;
    first = shown.out;
  }
  cr_assert_fail("every recording of %s has the same order, so a replay proves nothing", line);
}

static void assert_tool_replays(const char *command) {
  write_file("data", numbered_lines(140000)); /* enough for each to use its threads */
  const char *const lines[] = {format_text("$rrtrace -o t.zst %s data", command),
                               format_text("cat data | $rrtrace -o t.zst %s", command)};
  assert_recordings_differ(lines[0]);
  for (int round = 0; round < 2 + extra_recordings(); round++) {
    struct result recorded = run_shell(lines[round % 2], "bash");
    assert_status(recorded, 0);
    cr_assert_gt(recorded.out_size, 0);
    for (int cores = 1; cores <= 2; cores++) {
      struct result replay = REPLAY(.cores = cores);
      assert_status(replay, 0);
      cr_assert(replay.out_size == recorded.out_size &&
                !memcmp(replay.out, recorded.out, replay.out_size));
      result_free(&replay);
    }
    result_free(&recorded);
  }
}

Test(programs, pigz) {
  assert_tool_replays("pigz -1 -p2 -c");
}

Test(programs, pbzip2) {
  assert_tool_replays("pbzip2 -1 -b1 -p2 -c");
}

Test(programs, xz) {
  assert_tool_replays("xz -0 -T2 --block-size=200k -c");
}

Test(programs, zstd) {
  assert_tool_replays("zstd -1 -T2 -B512K -c");
}

Test(programs, sort) {
  assert_tool_replays("sort --parallel=2 -S 50M -n -r");
}

/* Each creates its output with O_EXCL, and without -k removes its input. */
Test(programs, that_write_beside_their_input) {
  const char *const tools[][2] = {{"pigz", "data.gz"}, {"pbzip2", "data.bz2"}, {"xz", "data.xz"}};
  for (size_t i = 0; i < sizeof tools / sizeof *tools; i++) {
    write_file("data", numbered_lines(1000));
    assert_status(RECORD(.argv = ARGS(tools[i][0], "-k", "data")).result, 0);
    write_file(tools[i][1], "spoilt");
    assert_status(REPLAY(.cores = 0), 0);
    assert_stdout_is(RUN(tools[i][0], "-dc", tools[i][1]), numbered_lines(1000));

    assert_status(RECORD(.argv = ARGS(tools[i][0], "-f", "data")).result, 0);
    const struct result without_input = REPLAY(.cores = 0);
    assert_status(without_input, 123);
    assert_stderr_has(without_input, "likely cause: data ");
  }
}

Test(scripts, bash) {
  assert_replays(.argv = ARGS("env", "bash", "-c",
                              "read x; echo $x $$ $RANDOM $(date +%N); true & wait $!; echo $!"),
                 .input = "line\n");
}

Test(scripts, perl) {
  assert_replays(.argv = ARGS("perl", "-e", "print rand(), $$, <STDIN>, keys %{{a..z}}, `echo $$`"),
                 .input = "line\n");
}

#include <unistd.h>

#include "inputs/inputs.h"

static void assert_needs_no_stdin(const char *line, const char *expected) {
  const struct result recorded = run_shell(line, program_path("inputs/reading"));
  assert_status(recorded, 0);
  assert_stdout_is(recorded, expected);
  const struct result replay = REPLAY(.input = "something else\n");
  assert_status(replay, 0);
  assert_stdout_is(replay, expected);
}

Test(stdin, from_a_pipe) {
  assert_needs_no_stdin("seq 300 | $rrtrace -o t.zst $0 plain", numbered_lines(300));
}

Test(stdin, from_a_file_that_is_gone) {
  assert_needs_no_stdin("seq 9000 >in; $rrtrace -o t.zst $0 mapped <in; rm in",
                        numbered_lines(9000));
}

Test(stdin, as_wide_characters) {
  assert_needs_no_stdin("seq 3000 | $rrtrace -o t.zst $0 wide", numbered_lines(3000));
}

Test(stdin, by_name_and_on_other_descriptors) {
  assert_needs_no_stdin("echo a | $rrtrace -o t.zst cat /dev/stdin <(echo b)", "a\nb\n");
  assert_needs_no_stdin("$rrtrace -o t.zst bash -c 'read -u 5 x; echo $x' 5<<<c", "c\n");
}

Test(stdin, shared_by_threads) {
  const char *const *argv = CASE("reading", "lines");
  assert_replays(.argv = argv, .input = numbered_lines(1500));
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), 0);
}

Test(files, shared_by_threads) {
  write_file("data.txt", numbered_lines(200));
  assert_replays(.argv = CASE("reading", "file"));
}

Test(files, get_the_recorded_numbers) {
  assert_replays(.argv = CASE("reading", "numbers"));
  assert_replays(.argv = CASE("reading", "numbers"), .record_options = ARGS("--serial", "--chaos"));
}

Test(files, one_that_has_changed_is_named) {
  write_file("data.txt", "abc\n");
  RECORD(.argv = ARGS("grep", "-c", "a", "data.txt"));
  write_file("data.txt", "abd\n");
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 123);
  assert_stderr_has(replay, "data.txt has changed since the recording");
  assert_stderr_lacks(replay, "rrcc");
}

Test(files, one_that_is_gone_is_named) {
  RECORD(.argv = ARGS("cat", write_file("data.txt", "abc\n")));
  unlink(scratch_path("data.txt"));
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 123);
  assert_stderr_has(replay, "data.txt can no longer be opened");
}

Test(files, a_change_deep_inside_a_large_one_is_named) {
  char *text = strdup(numbered_lines(200000));
  RECORD(.argv = ARGS("cksum", write_file("data.txt", text)));
  text[20000] ^= 1;
  write_file("data.txt", text);
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 123);
  assert_stderr_has(replay, "data.txt may have changed");
}

Test(files, a_new_date_is_no_change) {
  write_file("data.txt", "abc\n");
  const struct recording recording = RECORD(.argv = ARGS("stat", "-c", "%y", "data.txt"));
  assert_status(RUN("touch", "-d", "2001-01-01", "data.txt"), 0);
  assert_stdout_is(REPLAY(.cores = 0), recording.result.out);
  RECORD(.argv = ARGS("cat", "data.txt"));
  write_file("data.txt", "abc\n");
  assert_status(REPLAY(.cores = 0), 0);
  assert_stderr_lacks(REPLAY(.cores = 0), "changed");
}

Test(files, a_folder_lists_what_it_did) {
  write_file("old", "");
  const struct recording recording = RECORD(.argv = ARGS("ls"));
  write_file("new", "");
  assert_stdout_has(recording.result, "old");
  assert_stdout_is(REPLAY(.cores = 0), recording.result.out);
}

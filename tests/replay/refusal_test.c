/* Bad input gets its cause and its status, and costs no trace that was there. */
#include <fcntl.h>
#include <sys/stat.h>

#include "harness/harness.h"
#include "trace/writer.h"

static void assert_recording_refused(const char *const *argv, int status, const char *cause) {
  write_file("trace.zst", "precious");
  const struct result result = RUN_JOB(.argv = argv);
  assert_status(result, status);
  assert_stderr_has(result, cause);
  cr_assert_str_eq(read_file("trace.zst", NULL), "precious");
  cr_assert(!file_exists("trace.1.zst"));
}

#define RRTRACE(...) ARGS(tool_path("rrtrace"), __VA_ARGS__)

Test(refusal, a_program_that_is_missing_or_cannot_run) {
  assert_recording_refused(RRTRACE("./nonesuch"), 127, "not found");
  assert_recording_refused(RRTRACE("nonesuch"), 127, "not found");
  assert_recording_refused(RRTRACE(write_file("text", "words")), 126, "not executable");
  chmod(scratch_path("text"), 0700);
  assert_recording_refused(RRTRACE("./text"), 126, "not an executable");
  assert_recording_refused(RRTRACE("/"), 126, "directory");
}

Test(refusal, a_static_program) {
  assert_status(RUN("cc", "-static", write_file("a.c", "int main(void) {}"), "-o", "static"), 0);
  assert_recording_refused(RRTRACE("./static"), 125, "statically linked");
  assert_recording_refused(RRTRACE("env", "./static"), 125, "static");
}

Test(refusal, an_output_that_cannot_be_written) {
  assert_recording_refused(RRTRACE("-o", "no/such/folder", "true"), 125, "cannot write no/such");
  assert_recording_refused(RRTRACE("-o", "/dev/full", "true"), 125, "No space left");
}

Test(refusal, a_disk_that_fills_during_the_run) {
  assert_recording_refused(ARGS("sh", "-c", "ulimit -f 64; exec \"$@\"", "sh", tool_path("rrtrace"),
                                program_path("lock_mix"), "4", "1000000000", "0"),
                           125, "cannot write trace.zst");
}

Test(refusal, a_trace_of_a_later_edition_opens_but_does_not_replay) {
  const struct command command = {"/bin/true", "/", (char *[]){"true", NULL},
                                  .edition = EDITION_LATEST + 1};
  struct trace_writer *writer =
      trace_writer_open(creat(scratch_path("later.zst"), 0600), "later.zst", &command);
  struct error error;
  cr_assert(trace_writer_finish(writer, &(struct ending){.kind = ENDING_EXITED}, &error));
  assert_status(RUN(tool_path("rrshow"), "later.zst"), 0);
  const struct result replay = RUN(tool_path("rrreplay"), "later.zst");
  assert_status(replay, 125);
  assert_stderr_has(replay, "newer librr");
}

Test(refusal, an_earlier_default_trace_is_renamed) {
  write_file("trace.zst", "precious");
  assert_stderr_has(RUN(tool_path("rrtrace"), "true"), "trace.1.zst");
  cr_assert_str_eq(read_file("trace.1.zst", NULL), "precious");
  struct stat status;
  cr_assert(stat(scratch_path("trace.zst"), &status) == 0 && (status.st_mode & 0777) == 0600);
}

static void assert_replay_refused(const char *trace, const char *cause) {
  const struct result result = RUN(tool_path("rrreplay"), trace);
  assert_status(result, 125);
  assert_stderr_has(result, cause);
}

Test(refusal, a_trace_that_is_none) {
  assert_replay_refused("nonesuch.zst", "No such file");
  assert_replay_refused(write_file("empty.zst", ""), "empty");
  assert_replay_refused(write_file("letter.zst", "Dear reader, this is no trace."), "not a");
}

Test(refusal, a_trace_that_is_damaged_or_cut) {
  assert_status(RUN(tool_path("rrtrace"), program_path("lock_mix"), "2", "20000"), 0);
  size_t size = 0;
  char *bytes = read_file("trace.zst", &size);
  assert_replay_refused(write_bytes("short.zst", bytes, size - 1), "cut short");
  bytes[size - 2] ^= 1;
  assert_replay_refused(write_bytes("flipped.zst", bytes, size), "damaged");
}

Test(refusal, a_replay_does_not_overwrite_its_own_trace) {
  assert_status(RUN(tool_path("rrtrace"), "true"), 0);
  assert_status(RUN(tool_path("rrreplay"), "-o", "./trace.zst", "trace.zst"), 125);
}

#include "inputs/inputs.h"

#include <stdio.h>
#include <unistd.h>

#include "support/memory.h"

struct result run_shell(const char *line, const char *program) {
  return RUN_JOB(.argv = ARGS("bash", "-o", "pipefail", "-c", line, program),
                 .env = ARGS(format_text("rrtrace=%s", tool_path("rrtrace")),
                             format_text("rrreplay=%s", tool_path("rrreplay"))));
}

struct result record_beside(const char *marker, const char *const *argv) {
  write_file(marker, "");
  const struct result recorded = RECORD(.argv = argv).result;
  assert_status(recorded, 0);
  cr_assert_eq(unlink(scratch_path(marker)), 0);
  return recorded;
}

struct result record_one_of_two(const char *marker, const char *const *argv) {
  const struct result other = record_beside(marker, argv), recorded = record_beside(marker, argv);
  cr_assert_str_neq(other.out, recorded.out);
  return recorded;
}

struct result assert_replays_only_reordered(struct result recorded) {
  const struct result once = RUN(tool_path("rrreplay"), "--once", "t.zst");
  assert_status(once, 123);
  assert_stderr_lacks(once, "other orders");

  for (int cores = 1; cores <= 2; cores++) {
    const struct result replay = REPLAY(.cores = cores);
    assert_status(replay, 0);
    assert_stdout_is(replay, recorded.out);
    assert_stderr_has(replay, "one fits");
  }

  assert_stdout_is(RUN(tool_path("rrreplay"), "-o", "settled.zst", "t.zst"), recorded.out);
  assert_status(RUN(tool_path("rrdiff"), "t.zst", "settled.zst"), 0);
  const struct result settled = RUN(tool_path("rrreplay"), "--once", "settled.zst");
  assert_status(settled, 0);
  assert_stdout_is(settled, recorded.out);
  return once;
}

const char *numbered_lines(int count) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  for (int i = 1; i <= count; i++) fprintf(out, "%d\n", i);
  fclose(out);
  return text;
}

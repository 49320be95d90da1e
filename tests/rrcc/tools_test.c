/* What the other tools make of an instrumented program. */
#include <stdio.h>

#include "rrcc/build.h"

/* The writer goes first, by means that we do not see, as are the files that say how much main does.
 */
static const char ordered[] =
    "#include <pthread.h>\n#include <stdio.h>\n#include <sys/syscall.h>\n"
    "#include <fcntl.h>\n#include <unistd.h>\n"
    "struct { int unused; volatile int parts[4]; } whole;\n"
    "volatile int value, step;\n"
    "static int has(const char *name) { return syscall(SYS_faccessat, AT_FDCWD, name, 0) == 0; }\n"
    "__attribute__((no_sanitize(\"thread\"), noinline)) void await(int n) { while (step < n); }\n"
    "__attribute__((no_sanitize(\"thread\"), noinline)) void next(void) { step++; }\n"
    "static void *writer(void *arg) {\n"
    "  value = 5;\n"
    "  whole.parts[2] = 1;\n"
    "  next();\n"
    "  return arg;\n"
    "}\n"
    "int main(void) {\n"
    "  pthread_t other;\n"
    "  pthread_create(&other, NULL, writer, NULL);\n"
    "  await(1);\n"
    "  int seen = value;\n"
    "  whole.parts[1] = 1;\n"
    "  for (int i = has(\"more\") - has(\"fewer\"); i > -2; i--) whole.unused += has(\"\");\n"
    "  pthread_join(other, NULL);\n"
    "  printf(\"%d %d\\n\", seen, value);\n"
    "}\n";

static const char *build_ordered(const char *prefix) {
  return build_text(GCC, "ordered", format_text("%s%s", prefix, ordered));
}

static void record(const char *trace, const char *program, const char *output) {
  assert_stdout_is(RUN(tool_path("rrtrace"), "-o", trace, program), output);
}

static void assert_diverges(const char *file, const char *cause) {
  write_file(file, "");
  const struct result replay = RUN(tool_path("rrreplay"), "t.zst");
  assert_status(replay, 123);
  assert_stderr_has(replay, cause);
  assert_stderr_has(replay, "thread 0");
  remove(scratch_path(file));
}

Test(tools, another_number_of_accesses_is_a_divergence) {
  record("t.zst", build_ordered(""), "5 5\n");
  assert_diverges("more", "more memory accesses");
  assert_diverges("fewer", "fewer memory accesses");
}

Test(tools, changed_code_is_refused_and_a_mere_rebuild_is_not) {
  const char *program = build_ordered("");
  record("t.zst", program, "5 5\n");
  build_ordered("/* a comment moves every line */\n");
  assert_stdout_is(RUN(tool_path("rrreplay"), "t.zst"), "5 5\n");

  build_ordered("int more(int *p) { return *p; }\n");
  const struct result changed = RUN(tool_path("rrreplay"), "t.zst");
  assert_status(changed, 123);
  assert_stderr_has(changed, "has changed since the recording");
  assert_stderr_lacks(changed, "running");

  assert_status(RUN("cc", "-pthread", "ordered.c", "-o", "plain"), 0);
  assert_stderr_has(RUN(tool_path("rrreplay"), "t.zst", "--", "./plain"), "and now is not");
  record("plain.zst", "./plain", "5 5\n");
  assert_stderr_has(RUN(tool_path("rrreplay"), "plain.zst", "--", program), "is built with rrcc");
}

static struct result show(const char *name) {
  return RUN(tool_path("rrshow"), "--sequences", "--object", name, "t.zst");
}

Test(tools, rrshow_derives_the_sequence_of_a_global) {
  record("t.zst", build_ordered(""), "5 5\n");
  assert_stdout_is(show("value"), "value:\n  Write(1,0,0) Read(0,1)*2\n");
  assert_stdout_is(show("whole.parts[2]"), "whole.parts[2]:\n  Write(1,0,0)\n");
  assert_stdout_has(show("whole.parts"), "Write(1,0,0) Write(0,1,0)\n");
  assert_status(show("whole.parts[4]"), 2);
  assert_status(show("nothing"), 2);
}

Test(tools, rrdiff_names_the_accesses_that_changed_places) {
  const char *program = build(GCC, "rrcc/counter.c");
  assert_replays(.argv = ARGS(program, "2", "20", "-1"), .replays = 1);
  const struct result diff = RUN(tool_path("rrdiff"), "first.zst", "second.zst");
  assert_status(diff, 1);
  assert_stdout_has(diff, "counter.c:");
}

Test(tools, rrdiff_finds_one_execution_the_same_however_it_was_recorded) {
  const char *program = build_text(
      GCC, "neighbours",
      "#include <sched.h>\n#include \"common.h\"\nstatic volatile int own[2];\n"
      "static void *work(void *me) {\n"
      "  for (int i = 0; i < 200; i++) own[(long)me]++, sched_yield();\n  return me;\n}\n"
      "int main(void) { run_threads(2, work); }\n");
  record("a.zst", program, "");
  assert_status(RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "-o", "b.zst", program), .cores = 1), 0);
  assert_status(RUN(tool_path("rrdiff"), "a.zst", "b.zst"), 0);
}

Test(tools, rrexplore_loses_an_update_among_private_work) {
  const char *program = build(CLANG, "rrcc/buried.c");
  const struct result found =
      RUN(tool_path("rrexplore"), "--seed", "1", "--runs", "200", "--json", "-o", "t.zst", program);
  assert_status(found, 1);
  assert_stdout_has(found, "\"failure\"");
  for (int i = 0; i < 3; i++) assert_status(RUN(tool_path("rrreplay"), "t.zst"), 1);
}

Test(tools, rrexplore_shows_a_use_after_free_with_three_stacks) {
  const char *program = build(GCC, "rrcc/buried.c");
  const struct result found = RUN(tool_path("rrexplore"), "--seed", "1", "--runs", "200", "--json",
                                  "-o", "t.zst", program, "free");
  assert_stdout_has(found, "\"heap\"");
  const struct result replay = RUN(tool_path("rrreplay"), "t.zst");
  assert_stderr_has(replay, "use_box");
  assert_stderr_has(replay, "drop_box");
  assert_stderr_has(replay, "make_box");
}

/* What users do with an installed tree, outside the checkout. */
#include <stdio.h>
#include <stdlib.h>

#include "harness/harness.h"
#include "support/memory.h"

static const char marker[] = "--- next command ---\n";

static const char *install(void) {
  const char *prefix = scratch_path("prefix");
  assert_status(RUN(CMAKE_COMMAND, "--install", build_path("."), "--prefix", prefix), 0);
  return prefix;
}

/* The commands of a page are the lines after "$ " in its console blocks, and what follows each is
 * what it prints. "..." stands for anything. */
struct transcript {
  char *script;
  VECTOR(char *) outputs;
};

static struct transcript read_transcript(char *page) {
  struct transcript transcript = {.script = copy_text("exec 2>&1\n")};
  bool inside = false, continued = false;
  for (const char *line = NULL; (line = strsep(&page, "\n"));) {
    const bool starts = strncmp(line, "$ ", 2) == 0;
    if (strncmp(line, "```", 3) == 0) {
      inside = strcmp(line, "```console") == 0;
    } else if (inside && continued) {
      transcript.script = format_text("%s%s\n", transcript.script, line);
    } else if (inside && starts) {
      transcript.script =
          format_text("%sprintf -- '%s'\n%s\n", transcript.script, marker, line + 2);
      *VECTOR_ADD(&transcript.outputs) = copy_text("");
    } else if (inside) {
      char **output = &transcript.outputs.items[transcript.outputs.count - 1];
      *output = format_text("%s%s...", *output, line);
    }
    continued = inside && *line && line[strlen(line) - 1] == '\\';
  }
  return transcript;
}

static void assert_matches(const char *expected, const char *printed) {
  const char *at = printed;
  if (!*expected) cr_assert_str_eq(printed, "");
  for (const char *end = NULL; (end = strstr(expected, "...")); expected = end + strlen("...")) {
    const char *part = format_text("%.*s", (int)(end - expected), expected);
    at = strstr(at, part);
    cr_assert(at, "expected \"%s\" in:\n%s", part, printed);
    at += strlen(part);
  }
}

Test(installed, the_tutorial_runs_as_written) {
  const char *prefix = install();
  const struct transcript transcript =
      read_transcript(read_file(format_text("%s/share/doc/librr/docs/tutorial.md", prefix), NULL));
  const struct result run =
      RUN_JOB(.argv = ARGS("bash", "-c", transcript.script),
              .env = ARGS(format_text("PATH=%s/bin:%s", prefix, getenv("PATH")),
                          format_text("PKG_CONFIG_PATH=%s/lib/pkgconfig", prefix),
                          format_text("LIBRR_TEST_DIR=%s", scratch_directory()), "BXFI_MAP"));
  cr_assert_geq(transcript.outputs.count, 10);
  const char *at = run.out;
  for (size_t i = 0; i < transcript.outputs.count; i++) {
    cr_assert(strncmp(at, marker, strlen(marker)) == 0, "%s", run.report);
    at += strlen(marker);
    const char *end = strstr(at, marker) ? strstr(at, marker) : at + strlen(at);
    assert_matches(transcript.outputs.items[i], format_text("%.*s", (int)(end - at), at));
    at = end;
  }
}

Test(installed, the_cmake_package_adds_replays_and_searches_as_tests) {
  const char *prefix = install(), *program = program_path("check/locks");
  assert_status(RUN(tool_path("rrtrace"), "-o", "stuck.zst", program, "relock"), 124);
  write_file("order.txt", "count: R(1,0) R(2,0) W(1,0,2) W(2,1,0) R(0,2)");
  write_file("CMakeLists.txt",
             "cmake_minimum_required(VERSION 3.16)\n"
             "project(consumer C)\n"
             "find_package(librr REQUIRED)\n"
             "enable_testing()\n"
             "add_executable(locks IMPORTED)\n"
             "set_target_properties(locks PROPERTIES IMPORTED_LOCATION ${LOCKS})\n"
             "librr_add_test(NAME replay REPLAY stuck.zst STATUS 124 COMMAND locks relock)\n"
             "librr_add_test(NAME diverges REPLAY stuck.zst STATUS 124 COMMAND locks ordered)\n"
             "librr_add_test(NAME order SEQUENCES order.txt COMMAND ${COUNTER} 2 1)\n"
             "librr_add_test(NAME sound EXPLORE OPTIONS --runs 20 COMMAND locks ordered)\n"
             "librr_add_test(NAME broken EXPLORE COMMAND locks deadlock)\n");
  assert_status(
      RUN(CMAKE_COMMAND, "-S", ".", "-B", "out", "-G", "Ninja",
          format_text("-DCMAKE_PREFIX_PATH=%s", prefix), format_text("-DLOCKS=%s", program),
          format_text("-DCOUNTER=%s", program_path("lost_update"))),
      0);
  const struct result run = RUN(CTEST_COMMAND, "--test-dir", "out", "--output-on-failure");
  assert_stdout_has(run, "2 tests failed out of 5");
  assert_stdout_has(run, "- diverges (Failed)");
  assert_stdout_has(run, "- broken (Failed)");
  cr_assert(file_exists("out/broken.zst"));
}

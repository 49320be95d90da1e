/* Recordings of the entries, and the files in traces/. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "algorithms/catalogue.h"

Test(replay, contended_runs_differ_and_replay) {
  assert_replays(.argv = ARGS(tool_path("rrdemo"), "bakery", "--threads", "4", "--rounds", "20"),
                 .record_options = ARGS("--chaos"));
}

static struct result record_entry(const struct listed *entry, const char *trace) {
  const struct result recorded = RUN(tool_path("rrtrace"), "--chaos", "-o", trace,
                                     tool_path("rrdemo"), entry->name, "--rounds", "3");
  cr_assert(recorded.status == 0 || strcmp(entry->verdict, "ok") != 0, "%s", recorded.report);
  return recorded;
}

/* Leaves in run.zst a recording whose order is not that of an earlier one. An entry that deadlocks
 * may do so at once and in only one way, so its first will do. */
static struct result record_another_order(const struct listed *entry) {
  if (strcmp(entry->verdict, "deadlock") == 0) return record_entry(entry, "run.zst");
  record_entry(entry, "first.zst");
  for (int attempts = 0;; attempts++) {
    cr_assert_lt(attempts, 200, "every recording of %s has the same order", entry->name);
    const struct result recorded = record_entry(entry, "run.zst");
    if (RUN(tool_path("rrdiff"), "--no-replay", "first.zst", "run.zst").status == 1)
      return recorded;
  }
}

Test(replay, every_entry_replays) {
  for (const struct listed *entry = list_entries(); *entry->name; entry++) {
    for (int time = 0; time < repeats(1, 20); time++) {
      const struct result recorded = record_another_order(entry);
      const struct result replay = RUN(tool_path("rrreplay"), "-o", "again.zst", "run.zst");
      assert_status(replay, recorded.status);
      assert_stdout_is(replay, recorded.out);
      assert_status(RUN(tool_path("rrdiff"), "run.zst", "again.zst"), 0);
    }
  }
}

/* The rest of the comment line that starts with `label`. */
static char *field(const char *text, const char *label) {
  const char *start = strstr(text, label);
  cr_assert_not_null(start, "no \"%s\" in:\n%s", label, text);
  start += strlen(label);
  start += strspn(start, " ");
  return strndup(start, strcspn(start, "\n"));
}

static const char *const *arguments_after(char *line, const char *program) {
  const char *const *words = NULL;
  for (char *word = strtok(strstr(line, program) + strlen(program), " "); word;
       word = strtok(NULL, " "))
    words = join_args(words, ARGS(word));
  return words;
}

static void assert_shows_its_bug(const char *path) {
  const char *text = read_file(path, NULL), *shows = field(text, "# Shows:");
  const char *const *command = join_args(ARGS(tool_path("rrreplay"), "--sequences", path, "-o",
                                              "forced.zst", "--", tool_path("rrdemo")),
                                         arguments_after(field(text, "# Run:"), "-- rrdemo"));
  for (int time = 0; time < repeats(1, 100); time++) {
    const struct result run = RUN_JOB(.argv = command, .cores = 2 - time % 2);
    assert_status(run, (int)strtol(field(text, "# Status:"), NULL, 10));
    cr_assert(strstr(run.out, shows) || strstr(run.err, shows), "no \"%s\"\n%s", shows, run.report);
    assert_status(RUN(tool_path("rrdiff"), path, "forced.zst"), 0);
  }
}

Test(traces, each_broken_entry_has_a_file_that_forces_its_bug) {
  for (const struct listed *entry = list_entries(); *entry->name; entry++) {
    if (strcmp(entry->verdict, "ok") == 0) continue;
    const char *path = source_path(format_text("traces/%s.txt", entry->name));
    if (strcmp(entry->verdict, "starvation") != 0 || file_exists(path)) assert_shows_its_bug(path);
  }
}

static void assert_golden_traces_replay(const char *folder) {
  glob_t found = {0};
  glob(format_text("%s/*.zst", folder), 0, NULL, &found);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    const char *trace = found.gl_pathv[i];
    const char *expected = read_file(format_text("%.*sout", (int)strlen(trace) - 3, trace), NULL);
    const char *const *command =
        join_args(ARGS(tool_path("rrreplay"), "-o", "again.zst", trace, "--", tool_path("rrdemo")),
                  arguments_after(field(expected, "$"), "rrdemo"));
    for (int time = 0; time < repeats(1, 100); time++) {
      const struct result run = RUN_JOB(.argv = command);
      cr_assert_str_eq(format_text("%sstatus %d\n", run.out, run.status),
                       strchr(expected, '\n') + 1, "%s", run.report);
      assert_status(RUN(tool_path("rrdiff"), trace, "again.zst"), 0);
    }
  }
  globfree(&found);
}

Test(traces, the_golden_traces_replay) {
  assert_golden_traces_replay(source_path("traces"));
}

Test(traces, the_script_records_golden_traces) {
  assert_status(RUN("cp", "-r", source_path("traces"), "traces"), 0);
  assert_status(RUN(scratch_path("traces/record"), build_path("bin")), 0);
  cr_assert(file_exists("traces/stack-aba.zst"));
  assert_golden_traces_replay(scratch_path("traces"));
}

#include "testing/golden.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "testing/tool.h"

#define UPDATE_VARIABLE "LIBRR_UPDATE_GOLDEN"

static bool is_updating(void) {
  const char *setting = getenv(UPDATE_VARIABLE);
  return setting && *setting && strcmp(setting, "0") != 0;
}

/* If this fails, so does the write that follows, and that says why. */
static void make_folders_for(const char *path) {
  char *folder = copy_text(path);
  for (char *slash = folder; (slash = strchr(slash, '/')); *slash++ = '/') {
    *slash = '\0';
    mkdir(folder, ACCESSPERMS);
  }
  free(folder);
}

static bool update(const char *path, const char *bytes, size_t size, FILE *report) {
  make_folders_for(path);
  if (file_write(path, bytes, size)) return true;
  fprintf(report, "cannot write the golden file %s: %s\n", path, strerror(errno));
  return false;
}

static bool is_readable(const char *path, FILE *report) {
  if (access(path, R_OK) == 0) return true;
  fprintf(report, "cannot read the golden file %s: %s\n" UPDATE_VARIABLE "=1 writes it\n", path,
          strerror(errno));
  return false;
}

static void advise(FILE *report) {
  fputs("if the new run is right, " UPDATE_VARIABLE "=1 rewrites the file\n", report);
}

static bool update_sequences(const char *path, const char *trace, FILE *report) {
  struct words words = words_of_tool("rrshow");
  words_add(&words, "--sequences");
  words_add(&words, "--");
  words_add(&words, "%s", trace);
  struct tool_result shown = tool_run(&words);
  if (shown.status) fputs(shown.err, report);
  const bool written = !shown.status && update(path, shown.out, shown.out_size, report);
  tool_result_free(&shown);
  return written;
}

bool golden_check_sequences(const char *path, const char *trace, FILE *report) {
  if (is_updating()) return update_sequences(path, trace, report);
  if (!is_readable(path, report)) return false;
  struct words words = words_of_tool("rrdiff");
  words_add(&words, "--");
  words_add(&words, "%s", path);
  words_add(&words, "%s", trace);
  struct tool_result diff = tool_run(&words);
  if (diff.status) {
    fprintf(report, "the run's sequences are not those of %s:\n%s%s", path, diff.out, diff.err);
    advise(report);
  }
  tool_result_free(&diff);
  return !diff.status;
}

static void print_line(FILE *report, const char *label, const char *line) {
  fprintf(report, "  %s %.*s%s\n", label, (int)strcspn(line, "\n"), line,
          !*line               ? "(the end)"
          : strchr(line, '\n') ? ""
                               : " (and no line break)");
}

static void print_difference(const char *path, const char *expected, const char *actual,
                             FILE *report) {
  size_t line = 1, start = 0;
  for (size_t at = 0; expected[at] && expected[at] == actual[at]; at++)
    if (expected[at] == '\n') line++, start = at + 1;
  fprintf(report, "the output parts from %s at line %zu:\n", path, line);
  print_line(report, "expected:", expected + start);
  print_line(report, "actual:  ", actual + start);
  advise(report);
}

bool golden_check_output(const char *path, const char *output, size_t size, FILE *report) {
  if (is_updating()) return update(path, output, size, report);
  if (!is_readable(path, report)) return false;
  size_t expected_size = 0;
  char *expected = file_read(path, &expected_size);
  const bool same = expected && expected_size == size && memcmp(expected, output, size) == 0;
  if (!same) print_difference(path, expected ? expected : "", output, report);
  free(expected);
  return same;
}

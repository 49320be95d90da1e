#include <errno.h>
#include <inttypes.h>
#include <librr/test.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/text.h"
#include "testing/golden.h"
#include "testing/locator.h"
#include "testing/tool.h"

enum { DEFAULT_RUNS = 2000, DEFAULT_SEED = 1, DEFAULT_SECONDS = 60, REPORTED_BYTES = 16384 };
enum { STATUS_FOUND = 1, STATUS_DIVERGED = 123, STATUS_TROUBLE = 125 };

/* One call of the public interface. */
struct trial {
  rr_test_options options;
  char *program, *locator;
  char *folder, *trace, *sequences;
  FILE *report;
  size_t report_size;
  rr_test_result result;
};

static char *absolute(const char *path) {
  char *here = path[0] == '/' ? NULL : getcwd(NULL, 0);
  char *whole = here ? format_text("%s/%s", here, path) : copy_text(path);
  free(here);
  return whole;
}

static bool make_folder(struct trial *trial) {
  const char *parent = getenv("LIBRR_TEST_DIR");
  if (!parent || !*parent) parent = getenv("TMPDIR");
  if (!parent || !*parent) parent = "/tmp";
  char *pattern = format_text("%s/librr-XXXXXX", parent);
  if (mkdtemp(pattern)) {
    trial->folder = absolute(pattern);
  } else {
    fprintf(trial->report, "cannot make a folder in %s: %s\n", parent, strerror(errno));
  }
  free(pattern);
  return trial->folder;
}

static bool begin(struct trial *trial, rr_test_function *function, const rr_test_options *options) {
  *trial = (struct trial){.program = realpath("/proc/self/exe", NULL),
                          .locator = locator_of(function),
                          .result.status = STATUS_TROUBLE};
  if (options) trial->options = *options;
  if (trial->options.seconds <= 0) trial->options.seconds = DEFAULT_SECONDS;
  trial->report = open_memstream(&trial->result.report, &trial->report_size);
  if (!trial->report) out_of_memory();
  if (!trial->program || !trial->locator || rr_test_is_inside()) {
    fputs(rr_test_is_inside() ? "a function that a test runs cannot run another that way\n"
          : trial->program    ? "the function is not part of the program or of a library\n"
                              : "the test's binary is no longer there\n",
          trial->report);
    return false;
  }
  if (!make_folder(trial)) return false;
  trial->trace = trial->options.trace ? absolute(trial->options.trace)
                                      : format_text("%s/trace.zst", trial->folder);
  return true;
}

static rr_test_result end(struct trial *trial) {
  if (trial->result.passed && trial->sequences) unlink(trial->sequences);
  if (trial->result.passed && !trial->options.trace) unlink(trial->trace);
  if (trial->folder) rmdir(trial->folder); /* unless something in it is needed */
  fclose(trial->report);
  if (!trial->result.output) trial->result.output = copy_text("");
  free(trial->program);
  free(trial->locator);
  free(trial->folder);
  free(trial->trace);
  free(trial->sequences);
  return trial->result;
}

static void add_function(const struct trial *trial, struct words *words) {
  words_add(words, "--");
  words_add(words, "%s", trial->program);
  words_add(words, "%s", trial->locator);
}

/* In milliseconds, because the test may have set a locale with a decimal comma. */
static struct tool_result run_tool(struct trial *trial, struct words *words, const char *limit) {
  words_add(words, "%s=%.0fms", limit, trial->options.seconds * 1000 + 0.5);
  words_add(words, "--output=%s", trial->trace);
  for (const char *const *more = trial->options.arguments; more && *more; more++)
    words_add(words, "%s", *more);
  add_function(trial, words);
  const struct tool_result ran = tool_run(words);
  trial->result.status = ran.status;
  trial->result.output = ran.out;
  return ran;
}

/* The end of a long text is where the failure is. */
static void quote(const struct trial *trial, const char *text) {
  const size_t length = strlen(text);
  if (length > REPORTED_BYTES) fputs("[...]", trial->report);
  print_escaped_lines(trial->report,
                      text + (length > REPORTED_BYTES ? length - REPORTED_BYTES : 0));
  if (length && text[length - 1] != '\n') fputc('\n', trial->report);
}

static void offer(const struct trial *trial, struct words *words) {
  fputs("to replay it (add --gdb to debug it):\n  ", trial->report);
  print_shell_command(trial->report, words->all.items);
  fputc('\n', trial->report);
  words_free(words);
}

/* `order` is rrreplay's argument for what was enforced, or NULL. */
static void offer_replay(const struct trial *trial, const char *order) {
  const bool has_trace = access(trial->trace, R_OK) == 0;
  const bool by_order = order && (!has_trace || trial->result.status == STATUS_DIVERGED);
  if (!by_order && !has_trace) return;
  struct words words = words_of_tool("rrreplay");
  words_add(&words, "%s", by_order ? order : trial->trace);
  if (by_order) add_function(trial, &words);
  offer(trial, &words);
}

static bool matches_golden_files(const struct trial *trial, const struct tool_result *ran) {
  const rr_test_options *options = &trial->options;
  const bool sequences =
      !options->golden || golden_check_sequences(options->golden, trial->trace, trial->report);
  const bool output =
      !options->golden_output ||
      golden_check_output(options->golden_output, ran->out, ran->out_size, trial->report);
  return sequences && output;
}

static void run_once(struct trial *trial, struct words words, const char *order) {
  if (order) words_add(&words, "%s", order);
  const struct tool_result ran = run_tool(trial, &words, "--timeout");
  if (ran.status == trial->options.status) {
    trial->result.passed = matches_golden_files(trial, &ran);
  } else {
    fprintf(trial->report, "the run ended with status %d, not %d\n", ran.status,
            trial->options.status);
    quote(trial, ran.out);
    quote(trial, ran.err);
  }
  if (!trial->result.passed) offer_replay(trial, order);
  free(ran.err);
}

rr_test_result rr_test_record(rr_test_function *function, const rr_test_options *options) {
  struct trial trial;
  if (begin(&trial, function, options)) run_once(&trial, words_of_tool("rrtrace"), NULL);
  return end(&trial);
}

rr_test_result rr_test_golden(rr_test_function *function, const char *golden,
                              const rr_test_options *options) {
  struct trial trial;
  if (!begin(&trial, function, options)) return end(&trial);
  struct words words = words_of_tool("rrtrace");
  words_add(&words, "--serial");
  trial.options.golden = golden;
  run_once(&trial, words, NULL);
  return end(&trial);
}

rr_test_result rr_test_replay(rr_test_function *function, const char *trace,
                              const rr_test_options *options) {
  struct trial trial;
  if (!begin(&trial, function, options)) return end(&trial);
  char *order = absolute(trace);
  run_once(&trial, words_of_tool("rrreplay"), order);
  free(order);
  return end(&trial);
}

rr_test_result rr_test_enforce(rr_test_function *function, const char *sequences,
                               const rr_test_options *options) {
  struct trial trial;
  if (!begin(&trial, function, options)) return end(&trial);
  trial.sequences = format_text("%s/sequences.txt", trial.folder);
  char *order = format_text("--sequences=%s", trial.sequences);
  if (file_write(trial.sequences, sequences, strlen(sequences))) {
    run_once(&trial, words_of_tool("rrreplay"), order);
  } else {
    fprintf(trial.report, "cannot write %s: %s\n", trial.sequences, strerror(errno));
  }
  free(order);
  return end(&trial);
}

static struct words search_words(const rr_test_options *options) {
  struct words words = words_of_tool("rrexplore");
  if (options->exhaustive) words_add(&words, "--exhaustive");
  if (options->runs || !options->exhaustive)
    words_add(&words, "--runs=%" PRIu64, options->runs ? options->runs : DEFAULT_RUNS);
  words_add(&words, "--seed=%" PRIu64, options->seed ? options->seed : DEFAULT_SEED);
  words_add(&words, "--expect-status=%d", options->status);
  return words;
}

rr_test_result rr_test_explore(rr_test_function *function, const rr_test_options *options) {
  struct trial trial;
  if (!begin(&trial, function, options)) return end(&trial);
  if (trial.options.golden || trial.options.golden_output) {
    fputs("a search makes many runs, and so takes no golden file\n", trial.report);
    return end(&trial);
  }
  struct words words = search_words(&trial.options);
  const struct tool_result ran = run_tool(&trial, &words, "--time");
  const bool falls_short = !ran.status && trial.options.exhaustive && !trial.options.runs &&
                           !strstr(ran.err, "); complete");
  if (falls_short)
    fputs("the exhaustive search did not complete; give it more .seconds, or bound it by .runs\n",
          trial.report);
  trial.result.passed = !ran.status && !falls_short;
  if (!trial.result.passed) {
    quote(&trial, ran.err);
    quote(&trial, ran.out);
  }
  if (ran.status == STATUS_FOUND) offer_replay(&trial, NULL);
  free(ran.err);
  return end(&trial);
}

void rr_test_free(rr_test_result *result) {
  free(result->output);
  free(result->report);
  result->output = result->report = NULL;
}

#include "search/save.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "launch/rerun.h"
#include "launch/run.h"
#include "search/shrink.h"
#include "support/clock.h"

/* A program that also depends on chance gets more tries. */
enum { TRIES_BEFORE_THE_ORIGINAL = 8, MOST_TRIES = 2000, MOST_REPLAYS = 3 };
#define TIME_LIMIT (10 * SECOND)

bool save_is_possible(const struct search_options *options, struct error *error) {
  struct trace_file file;
  if (!trace_file_create(&file, options->output, error)) return false;
  const bool regular = file.path;
  trace_file_abandon(&file);
  return regular || fail(error, "the trace needs a regular file, not %s", options->output);
}

static struct run_result run_captured(struct search *search, struct run_options *options) {
  const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
  options->redirection = capture_rewind(&search->capture);
  if (!search->input && nothing > 0) options->redirection.descriptors[0] = nothing;
  options->tool = search->options->tool;
  options->messages = search->capture.messages;
  const struct run_result result = run_program(options);
  if (nothing >= 0) close(nothing);
  return result;
}

static struct run_result record(struct search *search, const struct finding *finding,
                                struct trace_file *file) {
  const struct serial_order order = {finding_plan(finding), &finding->schedule, search->knowledge};
  struct run_options options = {.command = search->options->command,
                                .timeout = search->timeout,
                                .serial = &order,
                                .output = file,
                                .omit_environment = search->options->omit_environment};
  options.command.flags |= TRACE_SERIAL;
  if (order.plan.heap_options & HEAP_CHECK) options.command.flags |= TRACE_HEAP_CHECK;
  if (order.plan.heap_options & HEAP_QUARANTINE) options.command.flags |= TRACE_HEAP_QUARANTINE;
  return run_captured(search, &options);
}

static bool ends_alike(const struct finding *finding, const struct ending *ending) {
  const struct ending *found = &finding->run.ending;
  if (finding->step_limit || found->kind == ENDING_TIMEOUT)
    return status_of_ending(ending) == STATUS_STUCK && ending->kind != ENDING_EXITED;
  return ending->kind == found->kind && ending->code == found->code;
}

/* The trace has no name yet. */
static bool replays(struct search *search, const struct trace_file *file, int status) {
  struct error error;
  char *path = format_text("/proc/self/fd/%d", file->descriptor);
  struct run_options options = {.trace = trace_open(path, &error)};
  free(path);
  if (!options.trace) return false;
  bool same = !rerun_prepare(options.trace, NULL, NULL, NULL, &options.command, &error);
  if (same) {
    const struct run_result result = run_captured(search, &options);
    same = result.status == status && result.ending.kind == options.trace->ending.kind;
    program_release(&options.command);
  }
  trace_close(options.trace);
  return same;
}

bool save_finding(struct search *search, const struct finding *original, struct saved *saved,
                  struct error *error) {
  const struct search_options *options = search->options;
  const uint64_t deadline = clock_now() + TIME_LIMIT;
  uint32_t recordings = 0;
  for (uint32_t tries = 0; tries < MOST_TRIES && (tries < 2 || clock_now() < deadline); tries++) {
    const bool falls_back = tries >= TRIES_BEFORE_THE_ORIGINAL && tries % 2;
    const struct finding *finding = falls_back ? original : &search->finding;
    struct trace_file file;
    if (!trace_file_create(&file, options->output, error)) return false;
    const struct run_result result = record(search, finding, &file);
    const bool failed = result.recorded && ends_alike(finding, &result.ending);
    saved->replays = failed && replays(search, &file, result.status);
    if (saved->replays || (failed && ++recordings == MOST_REPLAYS)) {
      if (falls_back) search->finding.run = original->run;
      saved->exists = true;
      return trace_file_commit(&file, options->rename_earlier ? &saved->earlier : NULL, error);
    }
    trace_file_abandon(&file);
    if (result.interruption) break;
    if (!result.recorded) {
      capture_show(&search->capture, options->messages);
      return fail(error, "the failing run could not be recorded");
    }
    search->nondeterministic |= !failed;
  }
  return true;
}

#include "launch/repeat.h"

#include <inttypes.h>

#include "launch/capture.h"
#include "support/clock.h"
#include "support/colour.h"

#define PROGRESS_INTERVAL (100 * MILLISECOND)

struct progress {
  FILE *out; /* NULL unless it is a terminal */
  const char *tool;
  uint64_t started, shown;
};

static void show_progress(struct progress *progress, uint64_t passed) {
  const uint64_t now = clock_now();
  if (!progress->out || now - progress->shown < PROGRESS_INTERVAL) return;
  progress->shown = now;
  fprintf(progress->out, "\r%s: %" PRIu64 " runs passed, %.0f a second\033[K", progress->tool,
          passed, (double)passed * SECOND / (double)(now - progress->started));
}

static struct run_result run_captured(const struct run_options *options, struct capture *capture) {
  struct run_options captured = *options;
  captured.redirection = capture_rewind(capture);
  captured.messages = capture->messages;
  return run_program(&captured);
}

static bool renew(struct trace_file *output, struct error *error) {
  if (!output->path) return fail(error, "--until-fail needs a regular file, not %s", output->name);
  return trace_file_renew(output, error);
}

struct run_result repeat_until_failure(struct run_options *options, uint64_t runs) {
  FILE *out = options->messages;
  struct progress progress = {is_terminal(out) ? out : NULL, options->tool, clock_now(), 0};
  struct run_result result = {0};
  struct capture capture;
  struct error error;
  uint64_t passed = 0;
  bool able = capture_open(&capture, &error);
  for (; able && (!runs || passed < runs); passed++, options->command.seed++) {
    able = renew(options->output, &error);
    if (able) result = run_captured(options, &capture);
    if (!able || result.status || result.interruption) break;
    show_progress(&progress, passed + 1);
  }
  if (progress.shown) fputs("\r\033[K", out);

  if (!able) {
    fprintf(out, "%s: %s\n", options->tool, error.message);
    result = (struct run_result){.status = STATUS_TROUBLE};
  } else if (result.interruption || !result.status) {
    fprintf(out, "%s: %sno failure in %" PRIu64 " runs, so no trace was kept\n", options->tool,
            result.interruption ? "interrupted; " : "", passed);
    result.status = result.interruption ? STATUS_SIGNALED + result.interruption : 0;
    result.recorded = false;
  } else {
    capture_show(&capture, out);
    if (result.recorded)
      fprintf(out, "%s: run %" PRIu64 " failed with status %d\n", options->tool, passed + 1,
              result.status);
  }
  capture_close(&capture);
  return result;
}

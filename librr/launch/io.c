#include "launch/io.h"

#include <inttypes.h>
#include <string.h>

#include "launch/cause.h"
#include "support/text.h"
#include "trace/source.h"

void io_prepare(struct session *session) {
  struct io *io = &session->channel->io;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  io->started = now.tv_sec * (int64_t)SECOND + now.tv_nsec;
  io->shown = session->options->shown;
  io->keeps_order = session->options->keeps_output_order;
  if (session->options->trace) io->recorded_gaps = session->options->trace->ending.gaps;
}

void io_pump(struct session *session) {
  struct io *io = &session->channel->io;
  if (!session->options->trace || io->modules_checked == session->names.modules_seen) return;
  store_relaxed(&io->program_differs, cause_program_differs(session));
  store_release(&io->modules_checked, session->names.modules_seen);
}

static bool uses_libgomp(const struct channel *channel) {
  for (uint32_t i = 0; i < channel->module_count && i < CHANNEL_MODULES; i++)
    if (memmem(channel->modules[i].path, strnlen(channel->modules[i].path, PATH_MAX), "/libgomp",
               strlen("/libgomp")))
      return true;
  return false;
}

/* A thread that was stopped inside a call that prints may or may not have printed. */
static bool digest_is_exact(struct channel *channel) {
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (slot->printing) return false;
  }
  return !channel->io.digest_spoilt;
}

void io_complete_ending(struct session *session) {
  struct channel *channel = session->channel;
  struct ending *ending = &session->ending;
  if (uses_libgomp(channel)) ending->gaps |= UINT64_C(1) << GAP_OPENMP;
  ending->output_bytes = channel->io.stdout_digest.bytes;
  ending->output_digest = digest_is_exact(channel) ? digest_value(&channel->io.stdout_digest) : 0;
}

void io_bar_writers(struct session *session) {
  enum { NAPS = 2000 }; /* a write may be blocked */
  uint32_t *writers = &session->channel->io.writers;
  for (uint32_t naps = 0, none = 0; naps < NAPS; naps++, none = 0) {
    if (compare_exchange(writers, &none, WRITERS_BARRED)) return;
    nap(MILLISECOND);
  }
}

struct shown io_shown(const struct session *session) {
  const struct io *io = &session->channel->io;
  const bool exact = (!io->writers || io->writers & WRITERS_BARRED) && io_can_go_on(io);
  return (struct shown){io->stdout_digest.bytes, exact ? digest_value(&io->stdout_digest) : 0};
}

static bool is_certain(const struct changed_file *file) {
  return file->change >= FILE_CHANGED;
}

static void print_change(FILE *out, struct changed_file *file) {
  file->path[sizeof file->path - 1] = '\0';
  print_escaped(out, file->path);
  if (file->change == FILE_MISSING) {
    fprintf(out, " can no longer be opened as it was in the recording (%s)", strerror(file->error));
  } else if (file->change == FILE_UNSEEN) {
    fprintf(out, " is no longer there as it was in the recording (%s)", strerror(file->error));
  } else if (file->change == FILE_REWRITTEN) {
    fputs(", which was written during the run, has other contents than in the recording", out);
  } else if (file->change == FILE_TOUCHED) {
    fputs(" may have changed since the recording (its size is the same, its date is not)", out);
  } else {
    fputs(" has changed since the recording", out);
  }
}

/* Prints the certain or the doubtful ones, or only counts them if `out` is NULL. */
static size_t print_changes(FILE *out, struct io *io, bool certain) {
  size_t printed = 0;
  for (uint32_t i = 0; i < io->changed_count && i < IO_CHANGED_FILES; i++) {
    struct changed_file *file = &io->changed[i];
    if (!load_acquire(&file->whole) || file->change == FILE_UNREAD || is_certain(file) != certain)
      continue;
    if (out && printed) fputs("; ", out);
    if (out) print_change(out, file);
    printed++;
  }
  if (out && certain && io->changed_count > IO_CHANGED_FILES)
    fputs("; and so have more files", out);
  return printed;
}

static void print_sources(FILE *out, uint32_t sources) {
  const char *separator = "";
  for (unsigned source = 0; source < sizeof sources * CHAR_BIT; source++) {
    if (!(sources >> source & 1) || !source_description(source)) continue;
    fprintf(out, "%s%s", separator, source_description(source));
    separator = ", ";
  }
}

bool io_has_changed_files(const struct session *session) {
  return print_changes(NULL, &session->channel->io, true);
}

bool io_print_cause(const struct session *session) {
  FILE *out = session->options->messages;
  struct io *io = &session->channel->io;
  if (print_changes(out, io, true)) return true;
  if (print_changes(out, io, false)) fputs("; or ", out);
  return false;
}

static void print_query_warning(const struct session *session, uint32_t sources, const char *how) {
  if (!sources) return;
  FILE *out = session->options->messages;
  fprintf(out, "%s: warning: the replay asked for %s: ", session->options->tool, how);
  print_sources(out, sources);
  fputc('\n', out);
}

void io_print_warnings(const struct session *session) {
  const struct io *io = &session->channel->io;
  print_query_warning(session, io->extra_queries, "inputs that the trace lacks");
  print_query_warning(session, io->skipped_queries, "fewer inputs than the trace has");
}

/* An ending from outside stops the threads at some point after their last events. */
static bool output_is_comparable(const struct session *session) {
  const struct ending *recorded = &session->options->trace->ending;
  const bool is_settled = session->channel->io.output_closed || recorded->kind == ENDING_EXITED ||
                          recorded->kind == ENDING_DEADLOCK;
  return is_settled && recorded->output_digest && session->ending.output_digest &&
         !cause_program_differs(session);
}

static void report_output(const struct session *session) {
  const uint64_t recorded = session->options->trace->ending.output_bytes;
  const uint64_t actual = session->ending.output_bytes;
  session_say(session,
              "the replay diverged: every event matched, but the output on stdout differs");
  fprintf(session->options->messages,
          "  expected: %" PRIu64 " bytes\n  actual:   %" PRIu64 "%s bytes\n", recorded, actual,
          recorded == actual ? " other" : "");
}

void io_judge_replay(struct session *session) {
  const struct ending *recorded = &session->options->trace->ending;
  struct io *io = &session->channel->io;
  FILE *out = session->options->messages;
  if (session->ending.kind == ENDING_CUT || session->ending.kind == ENDING_DIVERGED ||
      session->failed)
    return;
  const bool output_differs =
      (output_is_comparable(session) && recorded->output_digest != session->ending.output_digest) ||
      (io->shown.bytes && !io->shown_again);
  if (output_differs) {
    report_output(session);
  } else if (io_has_changed_files(session)) {
    session_say(session,
                "the replay diverged: every event matched, but its input was not the same");
  } else {
    io_print_warnings(session);
    if (!print_changes(NULL, io, false)) return;
    fprintf(out, "%s: warning: ", session->options->tool);
    print_changes(out, io, false);
    fputc('\n', out);
    return;
  }
  cause_print(session);
  session->ending.kind = ENDING_DIVERGED;
  session->ending.code = 0;
}

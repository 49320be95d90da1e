#include "trace/describe.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>

#include "support/text.h"
#include "trace/frames.h"
#include "trace/notation.h"
#include "trace/source.h"

static const struct {
  const char *word, *phrase;
} endings[ENDING_KIND_LIMIT] = {
    [ENDING_CUT] = {"cut", "cut short: the recording was not closed"},
    [ENDING_EXITED] = {"exited", "exited with status"},
    [ENDING_SIGNALED] = {"signaled", "killed by"},
    [ENDING_DEADLOCK] = {"deadlock", "deadlock: no thread could move"},
    [ENDING_LIVELOCK] = {"livelock", "livelock: threads kept running without progress"},
    [ENDING_STARVATION] = {"starvation", "starvation: a thread never made progress"},
    [ENDING_TIMEOUT] = {"timeout", "timeout: the run was ended at its time limit"},
    [ENDING_DIVERGED] = {"diverged", "diverged: a replay that left its trace"},
};

const char *ending_word(enum ending_kind kind) {
  return endings[kind].word;
}

const char *activity_word(enum activity activity) {
  static const char *const words[] = {[ACTIVITY_BLOCKED] = "blocked",
                                      [ACTIVITY_SPINNING] = "spinning",
                                      [ACTIVITY_CRASHED] = "crashed"};
  return activity > ACTIVITY_RUNNING && activity <= ACTIVITY_CRASHED ? words[activity] : "running";
}

const char *gap_description(unsigned bit) {
  static const char *const descriptions[64] = {
#define X(name, bit, description) [bit] = (description),
      GAPS(X)
#undef X
  };
  return bit < 64 ? descriptions[bit] : NULL;
}

void describe_ending(FILE *out, const struct ending *ending) {
  fputs(endings[ending->kind].phrase, out);
  if (ending->kind == ENDING_EXITED) fprintf(out, " %" PRIu32, ending->code);
  if (ending->kind != ENDING_SIGNALED) return;
  const char *name = sigabbrev_np((int)ending->code);
  if (name) {
    fprintf(out, " SIG%s (%s)", name, sigdescr_np((int)ending->code));
  } else {
    fprintf(out, " signal %" PRIu32, ending->code);
  }
}

void describe_gaps(FILE *out, uint64_t gaps) {
  for (const char *separator = ""; gaps; gaps &= gaps - 1, separator = ", ") {
    const unsigned bit = (unsigned)__builtin_ctzll(gaps);
    if (gap_description(bit)) {
      fprintf(out, "%s%s", separator, gap_description(bit));
    } else {
      fprintf(out, "%ssomething that a newer librr can name (gap %u)", separator, bit);
    }
  }
}

void describe_object(FILE *out, const char *name, uint32_t object) {
  if (name) {
    notation_print_name(out, name);
  } else {
    fprintf(out, "@%" PRIu32, object);
  }
}

static bool is_about_itself(const struct event_kind_info *info) {
  return !strcmp(info->object_type, "thread") || !strcmp(info->object_type, "process");
}

const char *outcome_phrase(enum outcome outcome) {
  static const char *const phrases[OUTCOME_LIMIT] = {[OUTCOME_TIMED_OUT] = "timed out",
                                                     [OUTCOME_CANCELLED] = "cancelled",
                                                     [OUTCOME_INTERRUPTED] = "interrupted",
                                                     [OUTCOME_SPURIOUS] = "spurious"};
  return outcome < OUTCOME_LIMIT ? phrases[outcome] : NULL;
}

void describe_event(FILE *out, const struct event *event, const char *name) {
  const struct event_kind_info *info = event_info(event->kind);
  fputs(info->word, out);
  if (event->kind == EVENT_THREAD_CREATE && !event->value) {
    fputs(" (failed)", out);
  } else if (event->kind == EVENT_THREAD_CREATE || event->kind == EVENT_THREAD_JOIN ||
             event->kind == EVENT_CANCEL) {
    fprintf(out, " thread %" PRIu64, event->value);
  } else if (event->kind == EVENT_CRASH && event->value < NSIG && sigabbrev_np((int)event->value)) {
    fprintf(out, " with SIG%s", sigabbrev_np((int)event->value));
  } else if (event->kind == EVENT_INPUT || event->kind == EVENT_QUERY) {
    const char *source = source_description(source_of(event->value));
    if (source) fprintf(out, ": %s", source);
  } else if (info->role == ROLE_LIFE && !is_about_itself(info)) {
    fprintf(out, " %s", info->object_type);
  } else if (event->object && info->role == ROLE_SYNC) {
    fputc(' ', out);
    describe_object(out, name, event->object);
  }
  if (outcome_phrase(event->outcome)) {
    fprintf(out, " (%s)", outcome_phrase(event->outcome));
  } else if (event->access == ACCESS_READ && info->access == ACCESS_WRITE) {
    fputs(" (no effect)", out);
  }
}

void describe_frame(FILE *out, const struct frame *frame) {
  print_escaped(out, *frame->function ? frame->function : "??");
  if (*frame->file) {
    fputs(" at ", out);
    print_escaped(out, frame->file);
    fprintf(out, ":%" PRIu32, frame->line);
  } else if (*frame->module) {
    fputs(" in ", out);
    print_escaped(out, frame->module);
    fprintf(out, "+0x%" PRIx64, frame->offset);
  }
}

void describe_stack(FILE *out, const struct stack *stack) {
  for (size_t i = 0, count = frames_above_start(stack); i < count; i++) {
    fprintf(out, "    #%zu ", i);
    describe_frame(out, &stack->frames.items[i]);
    fputc('\n', out);
  }
}

static void describe_wait(FILE *out, const struct thread_report *report, const char *name) {
  const struct event_kind_info *info = event_info(report->kind);
  if (report->kind == EVENT_THREAD_JOIN && report->waits_for != NO_THREAD) {
    fprintf(out, "waits to join thread %" PRIu32, report->waits_for);
    return;
  }
  const bool passive = report->kind == EVENT_COND_WAIT || report->kind == EVENT_COND_RETURN ||
                       report->kind == EVENT_SLEEP || (info->word && strstr(info->word, "wait"));
  if (!info->word) {
    fputs(report->object ? "waits on" : "waits", out);
  } else if (passive) {
    fprintf(out, "waits on %s", info->object_type);
  } else {
    fprintf(out, "waits to %s %s", info->word, info->object_type);
  }
  if (report->object || name) {
    fputc(' ', out);
    describe_object(out, name, report->object);
  }
  if (report->waits_for == report->thread) {
    fputs(", which it holds itself", out);
  } else if (report->waits_for != NO_THREAD) {
    fprintf(out, ", held by thread %" PRIu32, report->waits_for);
  }
}

void describe_activity(FILE *out, const struct thread_report *report, const char *name) {
  if (report->activity == ACTIVITY_BLOCKED) {
    describe_wait(out, report, name);
  } else if (report->activity == ACTIVITY_SPINNING) {
    fputs(report->object ? "spins on " : "spins", out);
    if (report->object) describe_object(out, name, report->object);
  } else {
    fputs(report->activity == ACTIVITY_CRASHED ? "crashed" : "was running", out);
  }
}

void describe_report(FILE *out, const struct thread_report *report, const char *name) {
  fprintf(out, "thread %" PRIu32 " ", report->thread);
  describe_activity(out, report, name);
  fputc('\n', out);
  describe_stack(out, &report->stack);
}

static void describe_some_reports(FILE *out, const struct trace *trace, bool crashed) {
  for (size_t i = 0; i < trace->reports.count; i++) {
    const struct thread_report *report = &trace->reports.items[i];
    if ((report->activity == ACTIVITY_CRASHED) == crashed)
      describe_report(out, report, trace_object_name(trace, report->object));
  }
}

void describe_reports(FILE *out, const struct trace *trace) {
  describe_some_reports(out, trace, true);
  describe_some_reports(out, trace, false);
}

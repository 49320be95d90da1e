#include "search/report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "analysis/json.h"
#include "launch/status.h"
#include "search/sample.h"
#include "support/colour.h"
#include "support/text.h"
#include "trace/describe.h"

__attribute__((format(printf, 2, 3))) static void say(const struct search *search,
                                                      const char *format, ...) {
  FILE *out = search->options->messages;
  va_list arguments;
  va_start(arguments, format);
  fprintf(out, "%s: ", search->options->tool);
  vfprintf(out, format, arguments);
  va_end(arguments);
}

static const char *plural(uint64_t count) {
  return count == 1 ? "" : "s";
}

static bool is_sampled(const struct search *search) {
  return search->options->strategy != STRATEGY_EXHAUSTIVE;
}

static void report_doubts(const struct search *search) {
  if (search->runs && search->most_threads == 1)
    say(search, "the program starts no thread, so it has only one schedule%s\n",
        search->gaps >> GAP_CHILD_PROCESS & 1 ? "; threads of its child processes are not searched"
                                              : "");
  if (search->nondeterministic)
    say(search,
        "the program is nondeterministic: it behaves differently under one schedule, so it also "
        "depends on something else, such as a random source, its process id or a file that it "
        "changes\n");
  if (search->gaps) {
    say(search, "outside the search's control: ");
    describe_gaps(search->options->messages, search->gaps);
    fputc('\n', search->options->messages);
  }
}

static void report_no_find(const struct exploration *exploration) {
  const struct search *search = &exploration->search;
  FILE *out = search->options->messages;
  say(search, "%s%sok%s: no failure in %" PRIu64 " run%s (%.1f s",
      search->interrupted ? "interrupted; " : "", colour(out, COLOUR_GREEN),
      colour(out, COLOUR_OFF), search->runs, plural(search->runs),
      (double)exploration->nanoseconds / SECOND);
  if (is_sampled(search)) fprintf(out, ", --seed %" PRIu64, search->options->seed);
  fputs(search->complete ? "); complete" : ")", out);
  if (*search->coverage) fprintf(out, "%s %s", search->complete ? ":" : ";", search->coverage);
  fputc('\n', out);
  if (search->endless)
    say(search,
        "the program does not end but makes progress, so runs were cut after %" PRIu64 " steps\n",
        search->plan.step_limit);
  report_doubts(search);
  if (is_sampled(search) && search->most_threads > 1 && !search->instrumented)
    say(search,
        "threads were switched at calls and wrapped variables only; build with rrcc to "
        "switch at plain and atomic accesses too\n");
}

static void report_headline(const struct exploration *exploration) {
  const struct search *search = &exploration->search;
  const struct finding *finding = &search->finding;
  FILE *out = search->options->messages;
  say(search, "%s%s%s in run %" PRIu64, colour(out, COLOUR_RED), verdict_word(finding->verdict),
      colour(out, COLOUR_OFF), finding->found_in);
  if (is_sampled(search)) fprintf(out, " (--seed %" PRIu64 ")", search->options->seed);
  if (finding->verdict == VERDICT_FAILURE) {
    fputs(": ", out);
    describe_ending(out, &finding->run.ending);
  }
  if (finding->verdict == VERDICT_STARVATION)
    fprintf(out, ": thread %" PRIu32 " never progresses", finding->starved);
  if (finding->verdict == VERDICT_TIMEOUT)
    fprintf(out, ": no end after %.3g s (--timeout allows more)", search->timeout);
  const uint32_t preemptions = finding->run.result.preemptions;
  fprintf(out, "; %" PRIu32 " preemption%s", preemptions, plural(preemptions));
  if (exploration->first_preemptions > preemptions)
    fprintf(out, ", shrunk from %" PRIu32, exploration->first_preemptions);
  fputc('\n', out);
}

static bool needs_early_deadline(const struct finding *finding) {
  for (size_t i = 0; i < finding->schedule.turns.count; i++)
    if (finding->schedule.turns.items[i].flags & TURN_EARLY) return true;
  return false;
}

static void report_trace(const struct exploration *exploration) {
  const struct search *search = &exploration->search;
  const struct saved *saved = &exploration->saved;
  if (!saved->exists) {
    say(search, "the failure did not happen again, so there is no trace%s\n",
        search->options->jobs > 1
            ? "; if runs at the same time can disturb each other, give --jobs 1"
            : "");
    return;
  }
  char *name = shell_word(search->options->output);
  if (saved->earlier) {
    char *earlier = shell_word(saved->earlier);
    say(search, "the earlier %s is now %s\n", name, earlier);
    free(earlier);
  }
  if (!saved->replays) say(search, "the trace has the failure, but a replay of it went wrong\n");
  say(search, "to repeat this run: rrreplay %s\n", name);
  free(name);
}

void report_in_words(struct exploration *exploration) {
  struct search *search = &exploration->search;
  const struct finding *finding = &search->finding;
  if (finding->verdict == VERDICT_OK) {
    report_no_find(exploration);
    return;
  }
  report_headline(exploration);
  story_print(search->options->messages, &exploration->story);
  if (exploration->saved.exists) capture_show(&search->capture, search->options->messages);
  if (needs_early_deadline(finding))
    say(search,
        "this needs a deadline to pass while other threads could run; --stall limits how "
        "long they may stand still\n");
  if (exploration->schedules_that_fail) {
    say(search,
        "the program fails on every schedule that was tried (%" PRIu32
        "), so the order "
        "of its threads may not be the cause",
        exploration->schedules_that_fail);
    if (finding->run.ending.kind == ENDING_EXITED)
      fprintf(search->options->messages, "; if status %" PRIu32 " is right, give --expect-status",
              finding->run.ending.code);
    fputc('\n', search->options->messages);
  }
  report_doubts(search);
  report_trace(exploration);
}

static json_t *json_of_story(const struct story *story) {
  json_t *lines = json_array();
  for (size_t i = 0; i < story->lines.count; i++) {
    const struct line *line = &story->lines.items[i];
    json_t *item = json_pack("{s:o}", "text", json_of_text(line->text));
    json_array_append_new(lines, item);
    if (line->kind == LINE_REMARK) continue;
    json_object_update_new(
        item, json_pack("{s:o, s:o, s:b}", "thread", json_of_count(line->thread), "times",
                        json_of_count(line->times), "preemption", line->kind == LINE_PREEMPTION));
    if (!line->function) continue;
    json_object_update_new(
        item, json_pack("{s:o, s:o, s:o}", "function", json_of_text(line->function), "file",
                        json_of_text(line->file), "line", json_of_count(line->number)));
  }
  return lines;
}

static json_t *json_of_find(const struct exploration *exploration) {
  const struct finding *finding = &exploration->search.finding;
  const char *trace = exploration->saved.exists ? exploration->search.options->output : NULL;
  const bool is_cut = finding->step_limit || finding->run.ending.kind == ENDING_TIMEOUT;
  return json_pack("{s:o, s:o, s:b, s:i, s:o, s:b, s:o}", "preemptions",
                   json_of_count(finding->run.result.preemptions), "trace", json_of_text(trace),
                   "replays", exploration->saved.replays, "status",
                   is_cut ? STATUS_STUCK : status_of_ending(&finding->run.ending), "found_by",
                   json_of_text(strategy_name(exploration->found_by)), "always_fails",
                   exploration->schedules_that_fail > 0, "story",
                   json_of_story(&exploration->story));
}

void report_as_json(FILE *out, const struct exploration *exploration) {
  const struct search *search = &exploration->search;
  json_t *report = json_pack(
      "{s:s, s:o, s:b, s:o, s:f, s:o, s:b, s:b}", "verdict", verdict_word(search->finding.verdict),
      "runs", json_of_count(search->runs), "complete", search->complete, "seed",
      json_of_count(search->options->seed), "seconds", (double)exploration->nanoseconds / SECOND,
      "threads", json_of_count(search->most_threads), "nondeterministic", search->nondeterministic,
      "interrupted", search->interrupted);
  if (*search->coverage) json_object_set_new(report, "coverage", json_of_text(search->coverage));
  if (search->finding.verdict != VERDICT_OK)
    json_object_update_new(report, json_of_find(exploration));
  json_print(out, report);
}

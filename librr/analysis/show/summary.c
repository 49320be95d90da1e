/* The summary, as text and as JSON. It leaves out the environment, which may hold secrets. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/census.h"
#include "analysis/json.h"
#include "analysis/show.h"
#include "support/colour.h"
#include "support/text.h"
#include "trace/describe.h"
#include "trace/notation.h"

enum { TEXT_ROWS = 12, JSON_ROWS = 1000 };

/* The threads or objects with the most events, the busiest first. */
struct ranking {
  size_t count, limit;
  struct rank {
    uint32_t number;
    uint64_t events;
  } ranks[JSON_ROWS + 1];
};

static void rank(struct ranking *ranking, uint32_t number, uint64_t events) {
  size_t at = ranking->count;
  for (; at && ranking->ranks[at - 1].events < events; at--)
    ranking->ranks[at] = ranking->ranks[at - 1];
  ranking->ranks[at] = (struct rank){number, events};
  if (ranking->count < ranking->limit) ranking->count++;
}

static int by_number(const void *left, const void *right) {
  const struct rank *a = left, *b = right;
  return (a->number > b->number) - (a->number < b->number);
}

static struct ranking rank_threads(const struct census *census, uint32_t threads, size_t limit) {
  struct ranking ranking = {.limit = limit};
  for (uint32_t thread = 0; thread < threads; thread++)
    rank(&ranking, thread, census->threads[thread].events);
  qsort(ranking.ranks, ranking.count, sizeof(struct rank), by_number);
  return ranking;
}

static struct ranking rank_objects(const struct census *census, size_t limit) {
  struct ranking ranking = {.limit = limit};
  for (size_t number = 0; number < census->objects.count; number++) {
    const struct object_census *object = &census->objects.items[number];
    if (object->threads) rank(&ranking, (uint32_t)number, object->reads + object->writes);
  }
  return ranking;
}

static const char *mode_word(const struct command *command) {
  return command->flags & TRACE_SERIAL ? "serial" : "parallel";
}

static void print_term(FILE *out, const char *term) {
  fprintf(out, "%s%-11s%s", colour(out, COLOUR_BOLD), term, colour(out, COLOUR_OFF));
}

static void print_run(FILE *out, const struct trace *trace) {
  print_term(out, "command");
  print_shell_command(out, trace->command.arguments);
  fputc('\n', out);
  print_term(out, "directory");
  print_escaped(out, trace->command.directory);
  fputc('\n', out);
  print_term(out, "recorded");
  fprintf(out, "%s", mode_word(&trace->command));
  if (trace->command.flags & TRACE_CHAOS)
    fprintf(out, ", with chaos from seed %" PRIu64, trace->command.seed);
  if (trace->ending.kind != ENDING_CUT)
    fprintf(out, ", in %.3f s", (double)trace->ending.nanoseconds / 1e9);
  fprintf(out, ", %" PRIu64 " bytes, %s the environment\n", trace->size,
          trace->command.environment ? "with" : "without");
  print_term(out, "ending");
  fputs(colour(out, ending_is_success(&trace->ending) ? COLOUR_GREEN : COLOUR_RED), out);
  describe_ending(out, &trace->ending);
  fprintf(out, "%s\n", colour(out, COLOUR_OFF));
  if (!trace->ending.gaps) return;
  print_term(out, "gaps");
  fputs("not recorded, so a replay may differ: ", out);
  describe_gaps(out, trace->ending.gaps);
  fputc('\n', out);
}

static void print_counts(FILE *out, const struct trace *trace, const struct census *census) {
  print_term(out, "threads");
  fprintf(out, "%" PRIu32 "\n", trace->threads);
  print_term(out, "objects");
  fprintf(out, "%" PRIu32 "\n", census->objects_used);
  print_term(out, "events");
  fprintf(out, "%" PRIu64, census->events);
  const char *separator = ": ";
  for (unsigned kind = 1; kind < EVENT_KIND_LIMIT; kind++) {
    if (!census->by_kind[kind] || !event_is_numbered(kind)) continue;
    fprintf(out, "%s%" PRIu64 " %s", separator, census->by_kind[kind], event_info(kind)->word);
    separator = ", ";
  }
  fputc('\n', out);
  if (!census->input_bytes) return;
  print_term(out, "input");
  fprintf(out, "%" PRIu64 " bytes\n", census->input_bytes);
}

static void print_heading(FILE *out, const char *heading) {
  fprintf(out, "\n%s%s%s\n", colour(out, COLOUR_BOLD), heading, colour(out, COLOUR_OFF));
}

static void print_rest(FILE *out, size_t shown, size_t total) {
  if (shown < total) fprintf(out, "and %zu more, with fewer events\n", total - shown);
}

static void print_threads(FILE *out, const struct trace *trace, const struct census *census) {
  const struct ranking ranking = rank_threads(census, trace->threads, TEXT_ROWS);
  if (ranking.count) print_heading(out, "thread        events  created by");
  for (const struct rank *row = ranking.ranks; row < ranking.ranks + ranking.count; row++) {
    fprintf(out, "%6" PRIu32 " %13" PRIu64, row->number, row->events);
    const uint32_t creator = census->threads[row->number].creator;
    if (creator != NO_THREAD) fprintf(out, "  %" PRIu32, creator);
    fputc('\n', out);
  }
  print_rest(out, ranking.count, trace->threads);
}

static void print_objects(FILE *out, const struct view *view, const struct census *census) {
  const struct ranking ranking = rank_objects(census, TEXT_ROWS);
  if (ranking.count) print_heading(out, "       reads       writes  threads  object");
  for (const struct rank *row = ranking.ranks; row < ranking.ranks + ranking.count; row++) {
    const struct object_census *object = &census->objects.items[row->number];
    char *label = label_of(&view->labels, row->number);
    fprintf(out, "%12" PRIu64 " %12" PRIu64 " %8" PRIu32 "  %s ", object->reads, object->writes,
            object->threads, event_info(object->kind)->object_type);
    notation_print_name(out, label);
    fputc('\n', out);
    free(label);
  }
  print_rest(out, ranking.count, census->objects_used);
}

bool show_summary(FILE *out, const struct view *view, struct error *error) {
  struct census census;
  const bool counted = census_take(&census, view->trace, view->object, error);
  if (counted) {
    print_run(out, view->trace);
    print_counts(out, view->trace, &census);
    print_threads(out, view->trace, &census);
    print_objects(out, view, &census);
    if (view->trace->reports.count) print_heading(out, "at the end");
    describe_reports(out, view->trace);
  }
  census_free(&census);
  return counted;
}

static json_t *json_of_thread(uint32_t thread) {
  return thread == NO_THREAD ? json_null() : json_of_count(thread);
}

static json_t *json_of_label(const struct view *view, uint32_t object) {
  char *label = object ? label_of(&view->labels, object) : NULL;
  json_t *json = json_of_text(label);
  free(label);
  return json;
}

static json_t *json_of_command(const struct command *command) {
  json_t *arguments = json_array();
  for (char **word = command->arguments; *word; word++)
    json_array_append_new(arguments, json_of_text(*word));
  return json_pack("{so so so sb}", "program", json_of_text(command->path), "arguments", arguments,
                   "directory", json_of_text(command->directory), "has_environment",
                   command->environment != NULL);
}

static json_t *json_of_gaps(uint64_t gaps) {
  json_t *list = json_array();
  for (; gaps; gaps &= gaps - 1) {
    const char *description = gap_description((unsigned)__builtin_ctzll(gaps));
    json_array_append_new(list, json_string(description ? description : "unknown"));
  }
  return list;
}

static json_t *json_of_kinds(const struct census *census) {
  json_t *kinds = json_object();
  for (unsigned kind = 1; kind < EVENT_KIND_LIMIT; kind++) {
    if (!census->by_kind[kind] || !event_is_numbered(kind)) continue;
    const char *word = event_info(kind)->word; /* several kinds may share one */
    const uint64_t before = (uint64_t)json_integer_value(json_object_get(kinds, word));
    json_object_set_new(kinds, word, json_of_count(before + census->by_kind[kind]));
  }
  return kinds;
}

static json_t *json_of_threads(const struct trace *trace, const struct census *census) {
  const struct ranking ranking = rank_threads(census, trace->threads, JSON_ROWS);
  json_t *list = json_array();
  for (const struct rank *row = ranking.ranks; row < ranking.ranks + ranking.count; row++)
    json_array_append_new(list, json_pack("{so so so}", "thread", json_of_count(row->number),
                                          "events", json_of_count(row->events), "creator",
                                          json_of_thread(census->threads[row->number].creator)));
  return list;
}

static json_t *json_of_objects(const struct view *view, const struct census *census) {
  const struct ranking ranking = rank_objects(census, JSON_ROWS);
  json_t *list = json_array();
  for (const struct rank *row = ranking.ranks; row < ranking.ranks + ranking.count; row++) {
    const struct object_census *object = &census->objects.items[row->number];
    json_array_append_new(
        list, json_pack("{so ss so so so}", "name", json_of_label(view, row->number), "type",
                        event_info(object->kind)->object_type, "reads",
                        json_of_count(object->reads), "writes", json_of_count(object->writes),
                        "threads", json_of_count(object->threads)));
  }
  return list;
}

static json_t *json_of_reports(const struct view *view) {
  json_t *list = json_array();
  for (size_t i = 0; i < view->trace->reports.count; i++) {
    const struct thread_report *report = &view->trace->reports.items[i];
    json_array_append_new(
        list, json_pack("{so ss ss? so so so}", "thread", json_of_count(report->thread), "activity",
                        activity_word(report->activity), "event", event_info(report->kind)->word,
                        "object", json_of_label(view, report->object), "waits_for",
                        json_of_thread(report->waits_for), "stack", json_of_stack(&report->stack)));
  }
  return list;
}

static json_t *json_of_summary(const struct view *view, const struct census *census) {
  const struct trace *trace = view->trace;
  json_t *json = json_object();
  json_object_set_new(json, "threads", json_of_count(trace->threads));
  json_object_set_new(json, "events", json_of_count(census->events));
  json_object_set_new(json, "objects", json_of_count(census->objects_used));
  json_object_set_new(json, "complete", json_boolean(trace->ending.kind != ENDING_CUT));
  json_object_set_new(json, "format", json_of_count(trace->format));
  json_object_set_new(json, "bytes", json_of_count(trace->size));
  json_object_set_new(json, "command", json_of_command(&trace->command));
  json_object_set_new(json, "mode", json_string(mode_word(&trace->command)));
  json_object_set_new(json, "chaos", json_boolean(trace->command.flags & TRACE_CHAOS));
  json_object_set_new(json, "seconds", json_real((double)trace->ending.nanoseconds / 1e9));
  json_object_set_new(json, "ending", json_of_ending(&trace->ending));
  json_object_set_new(json, "gaps", json_of_gaps(trace->ending.gaps));
  json_object_set_new(json, "events_by_kind", json_of_kinds(census));
  json_object_set_new(json, "busiest_threads", json_of_threads(trace, census));
  json_object_set_new(json, "busiest_objects", json_of_objects(view, census));
  json_object_set_new(json, "reports", json_of_reports(view));
  return json;
}

bool show_json(FILE *out, const struct view *view, struct error *error) {
  struct census census;
  const bool counted = census_take(&census, view->trace, view->object, error);
  if (counted) json_print(out, json_of_summary(view, &census));
  census_free(&census);
  return counted;
}

/* The timeline in the Trace Event format, written as it is walked. Events and waits are slices on
 * their thread's track. Locks need not nest, so holds are asynchronous slices. */
#include <inttypes.h>
#include <stdlib.h>

#include "analysis/json.h"
#include "analysis/merge.h"
#include "analysis/timeline/walk.h"
#include "support/text.h"

enum { TICK = 10, SLICE = 8 }; /* in the format's microseconds */

struct export {
  FILE *out;
  const struct view *view;
  uint64_t ids;
};

/* Takes the text, and frees it. */
static void print_string(FILE *out, char *text) {
  json_t *string = json_of_text(text);
  json_dumpf(string, out, JSON_ENCODE_ANY);
  json_decref(string);
  free(text);
}

/* Perfetto takes a tid of 0 for the main thread's, which equals the pid. So they count from 1. */
static void begin(FILE *out, char phase, uint32_t thread, uint64_t microseconds) {
  fprintf(out, ",\n{\"ph\":\"%c\",\"pid\":1,\"tid\":%" PRIu32 ",\"ts\":%" PRIu64, phase, thread + 1,
          microseconds);
}

static void print_arrow(struct export *export, const struct moment *moment) {
  const uint64_t id = ++export->ids;
  begin(export->out, 's', moment->source.thread, moment->source.time * TICK);
  fprintf(export->out, ",\"cat\":\"order\",\"name\":\"order\",\"id\":%" PRIu64 "}", id);
  begin(export->out, 'f', moment->thread, moment->time * TICK);
  fprintf(export->out, ",\"cat\":\"order\",\"name\":\"order\",\"bp\":\"e\",\"id\":%" PRIu64 "}",
          id);
}

static void print_moment(void *context, const struct moment *moment) {
  struct export *export = context;
  FILE *out = export->out;
  const struct event *event = &moment->event;
  begin(out, 'X', moment->thread, moment->time * TICK);
  fprintf(out, ",\"dur\":%d,\"cat\":\"%s\",\"name\":", SLICE,
          moment->number ? event_info(event->kind)->object_type : "ending");
  print_string(out, moment_title(export->view, moment));
  fprintf(out, ",\"args\":{\"event\":%" PRIu64, moment->number);
  if (moment->number && event_is_in_sequence(event))
    fprintf(out, ",\"version\":%" PRIu64, event->version);
  if (event->count > 1) fprintf(out, ",\"count\":%" PRIu64, event->count);
  fputs("}}", out);
  if (moment->source.index) print_arrow(export, moment);
  if (!moment->is_failure) return;
  begin(out, 'i', moment->thread, moment->time * TICK);
  fputs(",\"s\":\"g\",\"cat\":\"failure\",\"name\":\"failure\"}", out);
}

static void print_span(void *context, const struct span *span) {
  struct export *export = context;
  FILE *out = export->out;
  char *label = span->cause == EVENT_THREAD_JOIN || !span->object
                    ? copy_text(span->object ? "a thread" : "something")
                    : label_of(&export->view->labels, span->object);
  if (span->kind == SPAN_WAIT || span->kind == SPAN_STUCK) {
    begin(out, 'X', span->thread, span->from * TICK + SLICE);
    fprintf(out, ",\"dur\":%" PRIu64 ",\"cat\":\"wait\",\"name\":",
            (span->to - span->from) * TICK - SLICE);
    print_string(out, format_text("waits for %s", label));
    fputc('}', out);
  } else {
    export->ids++;
    for (int end = 0; end < 2; end++) {
      begin(out, end ? 'e' : 'b', span->thread, end ? span->to * TICK + SLICE : span->from * TICK);
      fprintf(out, ",\"cat\":\"hold\",\"id\":%" PRIu64 ",\"name\":", export->ids);
      print_string(out, format_text("thread %" PRIu32 " %s %s", span->thread,
                                    span->kind == SPAN_HELD ? "holds" : "shares", label));
      fputc('}', out);
    }
  }
  free(label);
}

bool show_perfetto(FILE *out, const struct view *view, struct error *error) {
  fputs(
      "{\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,\"tid\":1,\"ts\":0,\"name\":\"process_name\","
      "\"args\":{\"name\":",
      out);
  print_string(out, shell_command(view->trace->command.arguments));
  fputs("}}", out);
  for (uint32_t thread = 0; thread < view->trace->threads; thread++) {
    begin(out, 'M', thread, 0);
    fprintf(out, ",\"name\":\"thread_name\",\"args\":{\"name\":\"thread %" PRIu32 "\"}}", thread);
  }
  struct export export = {.out = out, .view = view};
  if (!timeline_walk(view, &(struct timeline_sink){print_moment, print_span, &export}, error))
    return false;
  fputs("\n]}\n", out);
  return true;
}

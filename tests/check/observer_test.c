#include "launch/observer.h"

#include <fcntl.h>
#include <stdlib.h>

#include "harness/harness.h"
#include "support/installation.h"
#include "trace/cursor.h"

struct seen {
  VECTOR(struct observation) all;
  size_t limit;
};

static bool keep(void *context, const struct observation *observation) {
  struct seen *seen = context;
  *VECTOR_ADD(&seen->all) = *observation;
  return seen->all.count != seen->limit;
}

static struct recording recording;
static struct trace *trace;
static struct observer *observer;
static struct seen seen;

static void record(void) {
  struct error error;
  installation_set_library_folder(build_path("lib"));
  recording = record_once(&(struct replay_test){.argv = ARGS(program_path("check/observed"))}, "t");
  trace = trace_open(scratch_path("t"), &error);
  cr_assert(trace, "%s", error.message);
  observer = observer_open(trace, "test");
  observer_settings(observer)->quiet = true;
}

static void run(void) {
  struct error error;
  cr_assert(observer_run(observer, keep, &seen, &error), "%s", error.message);
}

TestSuite(observer, .init = record);

Test(observer, changes_nothing_that_the_program_can_see) {
  observer_settings(observer)->output = open(write_file("out", ""), O_WRONLY | O_CLOEXEC);
  observer_settings(observer)->find_races = true;
  observer_want_all_events(observer, true);
  run();
  cr_assert_str_eq(read_file("out", NULL), recording.result.out);
}

Test(observer, numbers_events_as_the_trace_does) {
  struct error error;
  observer_want_all_events(observer, false);
  run();
  size_t matched = 0;
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    const struct observation *at = seen.all.items;
    while (cursor_next(cursor, &error) == NEXT_FOUND) {
      for (uint64_t i = 0; event_is_numbered(cursor->event.kind) && i < cursor->event.count; i++) {
        while (at < seen.all.items + seen.all.count && at->thread != thread) at++;
        cr_assert(at < seen.all.items + seen.all.count);
        cr_assert(at->number == cursor->number + i && at->event.kind == cursor->event.kind &&
                  at->event.object == cursor->event.object);
        at++, matched++;
      }
    }
    cursor_close(cursor);
  }
  cr_assert_eq(matched, seen.all.count);
}

Test(observer, gives_values_in_the_order_of_their_versions) {
  observer_want_all_events(observer, false);
  run();
  long expected = -5;
  for (const struct observation *at = seen.all.items; at < seen.all.items + seen.all.count; at++) {
    char text[OBSERVER_VALUE_TEXT];
    if (at->event.kind != EVENT_WRITE) continue;
    cr_assert(observer_format_value(at, text));
    if (strcmp(observer_name_address(observer, at->address), "ratio") == 0) {
      cr_assert_str_eq(text, "0.1");
    } else {
      cr_assert_eq(strtol(text, NULL, 10), ++expected);
    }
  }
  cr_assert_eq(expected, 595);
}

Test(observer, gives_chosen_events_with_their_stacks) {
  observer_want_events(observer, 2, 7, 9);
  observer_want_events(observer, 2, 8, 10);
  observer_want_events(observer, 1, 3, 3);
  observer_settings(observer)->stop_early = true;
  run();
  cr_assert_eq(seen.all.count, 5);
  for (size_t i = 0; i < seen.all.count; i++) {
    const struct stack *stack = observer_stack(observer, seen.all.items[i].stack);
    cr_assert_geq(stack->frames.count, 4);
    cr_assert_str_eq(observer_user_frame(stack)->function, "add_one");
    cr_assert_str_eq(stack->frames.items[1].function, "awkward_frame");
    cr_assert_str_eq(stack->frames.items[2].function, "work");
  }
}

Test(observer, stops_when_the_callback_has_had_enough) {
  seen.limit = 10;
  observer_want_all_events(observer, false);
  run();
  cr_assert_eq(seen.all.count, 10);
}

Test(observer, says_why_a_replay_failed) {
  struct error error;
  struct observer_settings *settings = observer_settings(observer);
  settings->command = (char *[]){copy_text(program_path("lost_update")), NULL};
  settings->messages = fopen(scratch_path("said"), "we");
  cr_assert_not(observer_run(observer, keep, &seen, &error));
  fclose(settings->messages);
  cr_assert(strstr(error.message, "diverged"), "%s", error.message);
  cr_assert(strstr(read_file("said", NULL), "expected:"));
}

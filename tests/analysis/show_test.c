#include <jansson.h>

#include "analysis/tools.h"
#include "trace/describe.h"

static const char two_threads[] =
    "0 create 1; 0 create 2; 2 read s; 1 read s; 2 write s; 1 read s 40; 1 lock _m; 1 unlock _m;"
    "1 end; 2 end; 0 join 1; 0 join 2; 0 output _out; 0 exit";

Test(show, sequences_are_canonical) {
  assert_stdout_is(SHOW("--sequences", A(two_threads)),
                   "s:\n  Read(1,0) Read(2,0) Write(2,0,2) Read(1,1)*40\n"
                   "@2:\n  Write(1,0,0) Write(1,1,0)\n");
  assert_stdout_is(SHOW("--sequences", "--object", "@2", "a.zst"),
                   "@2:\n  Write(1,0,0) Write(1,1,0)\n");
}

Test(show, order_is_runs_of_numbered_events) {
  assert_stdout_is(SHOW("--order", A(two_threads)), "(0, 2), (1, 1), (2, 3), (1, 43), (0, 3)\n");
  assert_stdout_is(SHOW("--order", "--object", "s", "a.zst"), "(1, 1), (2, 2), (1, 40)\n");
}

Test(show, every_object_has_a_label_of_its_own) {
  const char *trace =
      A("0 write x10; 0 write x9; 0 write x9'; 0 write x9@2; 0 write @6;"
        "0 write _; 0 write a#b; 0 exit");
  const struct result shown = SHOW("--sequences", trace);
  const char *const labels[] = {"@6@1", "\"a#b\"", "x9", "x9@2", "x9@2@1", "x10", "@6"};
  const char *expected = "";
  for (size_t i = 0; i < sizeof labels / sizeof *labels; i++)
    expected = format_text("%s%s:\n  Write(0,0,0)\n", expected, labels[i]);
  assert_stdout_is(shown, expected);
  assert_status(DIFF(trace, write_file("a.txt", shown.out)), 0);
  assert_stdout_is(SHOW("--sequences", "--object", "x9@2", trace), "x9@2:\n  Write(0,0,0)\n");
}

Test(show, sequences_stay_open_if_threads_were_stopped_in_mid_run) {
  assert_stdout_is(SHOW("--sequences", A("0 create 1; 1 write x; 0 crash 6")),
                   "x:\n  Write(1,0,0) ...\n");
  const struct result none = SHOW("--sequences", A("0 exit"));
  assert_status(DIFF("a.zst", write_file("a.txt", none.out)), 0);
}

Test(show, an_unknown_object_gets_a_suggestion) {
  const struct result result = SHOW("--sequences", "--object", "trun", A("0 write turn; 0 exit"));
  assert_status(result, 2);
  assert_stderr_has(result, "did you mean turn?");
  assert_status(SHOW("--object", "@7", "a.zst"), 2);
}

static const char *deadlocked_trace(void) {
  struct sketch sketch = sketch_open(scratch_path("a.zst"), 0);
  trace_write_name(sketch.writer, 1, "a\x1b[2J\xff");
  sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = 1});
  sketch_event(&sketch, 1, (struct event){EVENT_LOCK, .object = 1});
  struct thread_report report = {0, ACTIVITY_BLOCKED, EVENT_LOCK, 1, 1, {{0}}};
  *VECTOR_ADD(&report.stack.frames) = (struct frame){"transfer", "bank.c", 12, "bank", 0};
  trace_write_report(sketch.writer, &report);
  sketch_close(&sketch, (struct ending){.kind = ENDING_DEADLOCK, .gaps = 1 << GAP_SOCKET});
  return "a.zst";
}

Test(show, the_summary_has_the_ending_the_gaps_and_the_reports) {
  const struct result result = SHOW(deadlocked_trace());
  assert_status(result, 0);
  assert_stdout_has(result, "command    /nowhere/program\n");
  assert_stdout_has(result, "ending     deadlock");
  assert_stdout_has(result, gap_description(GAP_SOCKET));
  assert_stdout_has(result, "events     2: 1 lock, 1 create\n");
  assert_stdout_has(result, "held by thread 1\n    #0 transfer at bank.c:12\n");
  assert_stdout_lacks(result, "\x1b");
}

Test(show, json_is_one_object_whatever_the_names) {
  json_t *json = json_loads(SHOW("--json", deadlocked_trace()).out, 0, NULL);
  int threads = 0, events = 0, complete = 0, line = 0;
  const char *ending = NULL, *name = NULL;
  cr_assert_eq(json_unpack(json, "{si si sb s{ss} s[{ss s[{si}]}]}", "threads", &threads, "events",
                           &events, "complete", &complete, "ending", "kind", &ending, "reports",
                           "object", &name, "stack", "line", &line),
               0);
  cr_assert(threads == 2 && events == 2 && complete && line == 12);
  cr_assert_str_eq(ending, "deadlock");
  cr_assert_str_eq(name, "a\x1b[2J\ufffd");
}

/* Thread 1's first write is lost, so nothing that comes after it has a place. */
static const char *trace_with_a_hole(enum ending_kind ending) {
  struct sketch sketch = sketch_open(scratch_path("a.zst"), 0);
  sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = 1});
  sketch_event(&sketch, 0, (struct event){EVENT_WRITE, .object = 1});
  sketch_raw(&sketch, 0, (struct event){EVENT_WRITE, ACCESS_WRITE, .object = 1, .version = 2});
  sketch_close(&sketch, (struct ending){.kind = ending});
  return "a.zst";
}

Test(show, a_cut_trace_is_shown_as_far_as_it_is_whole) {
  const struct result result = SHOW("--sequences", trace_with_a_hole(ENDING_CUT));
  assert_status(result, 0);
  assert_stdout_is(result, "@1:\n  Write(0,0,0) ...\n");
  assert_stderr_has(result, "a.zst is cut short");
  assert_stdout_has(SHOW("--json", "a.zst"), "\"complete\": false");
}

Test(show, a_hole_in_a_whole_trace_is_damage) {
  const struct result result = SHOW("--order", trace_with_a_hole(ENDING_EXITED));
  assert_status(result, 2);
  assert_stderr_has(result, "damaged: event 3 of thread 0 has no place");
}

Test(show, the_order_follows_memory_dependencies) {
  struct sketch sketch = sketch_open(scratch_path("a.zst"), 0);
  sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = 1});
  sketch_event(&sketch, 0, (struct event){EVENT_PEER, .value = 1});
  sketch_event(&sketch, 0, (struct event){EVENT_AFTER, .value = 2 * 3});
  sketch_event(&sketch, 0, (struct event){EVENT_WRITE, .object = 1});
  sketch_event(&sketch, 1, (struct event){EVENT_WRITE, .object = 2});
  sketch_event(&sketch, 1, (struct event){EVENT_ACCESSES, .value = 5});
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED});
  assert_stdout_is(SHOW("--order", "a.zst"), "(0, 1), (1, 1), (0, 1)\n");
}

Test(show, a_hundred_thousand_threads_in_turn_need_little_memory) {
  struct sketch sketch = sketch_open(scratch_path("a.zst"), 0);
  for (uint32_t thread = 1; thread <= 100000; thread++) {
    sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = thread});
    sketch_event(&sketch, thread, (struct event){EVENT_WRITE, .object = 1});
    sketch_event(&sketch, thread, (struct event){EVENT_THREAD_END, .object = 1 + thread});
  }
  sketch_event(&sketch, 0, (struct event){.kind = EVENT_EXIT});
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED});
  const char *cap = "--as=100000000";
  assert_stdout_has(RUN("prlimit", cap, tool_path("rrshow"), "--sequences", "a.zst"),
                    "Write(100000,99999,0)\n");
  assert_status(RUN("prlimit", cap, tool_path("rrdiff"), "a.zst", "a.zst"), 0);
}

Test(show, bad_use_and_lost_output_are_trouble) {
  assert_status(RUN(tool_path("rrshow")), 2);
  assert_status(SHOW("--json", "--order", A(two_threads)), 2);
  assert_status(SHOW("missing.zst"), 2);
  assert_status(RUN("sh", "-c", "\"$0\" --sequences a.zst >/dev/full", tool_path("rrshow")), 2);
}

Test(show, printed_sequences_drive_a_replay) {
  const char *program = program_path("peterson"), *typed = source_path("traces/peterson.txt");
  const char *rrreplay = tool_path("rrreplay");
  assert_stdout_is(RUN(rrreplay, "--sequences", typed, "-o", "a.zst", "--", program), "1212\n");
  assert_status(DIFF("a.zst", typed), 0);
  const char *printed = write_file("a.txt", SHOW("--sequences", "a.zst").out);
  assert_stdout_is(RUN(rrreplay, "--sequences", printed, "-o", "b.zst", "--", program), "1212\n");
  assert_status(DIFF("a.zst", "b.zst"), 0);
  assert_status(DIFF(printed, typed), 0);
}

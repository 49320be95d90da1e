#include <jansson.h>

#include "analysis/tools.h"

#define START "0 create 1; 0 create 2;"
#define FINISH "; 1 end; 2 end; 0 exit"

static void assert_differ(struct result result, const char *text) {
  assert_status(result, 1);
  assert_stdout_has(result, text);
}

static void assert_same(struct result result) {
  assert_status(result, 0);
  assert_stdout_is(result, "");
}

Test(diff, names_the_pair_and_shows_the_events_around_it) {
  const struct result result = DIFF(A(START "1 read n; 1 write n; 2 read n; 2 write n" FINISH),
                                    B(START "1 read n; 2 read n; 1 write n; 2 write n" FINISH));
  assert_differ(result,
                "at version 0 of n: two accesses came in the other order.\n"
                "  A  first thread 1, event 2: write n: Write(1,0,1)\n"
                "  A  then  thread 2, event 1: read n: Read(2,1)\n"
                "  B  first thread 2, event 1: read n: Read(2,0)\n"
                "  B  then  thread 1, event 2: write n: Write(1,0,2)\n");
  assert_stdout_has(result, "  B  Read(1,0) Read(2,0) Write(1,0,2) Write(2,1,0)\n");
  assert_stdout_has(result, "Thread 1 in A:\n         1  read n: Read(1,0)\n  >      2  write n");
}

Test(diff, ignores_inputs_output_and_the_heap) {
  assert_same(DIFF(A("0 input 5; 0 read x 3; 0 allocation _h; 0 read x; 0 exit"),
                   B("0 output _o; 0 input 6; 0 input 7; 0 read x 4; 0 exit")));
}

Test(diff, matches_threads_by_their_creators) {
  const char *a = A(START "1 create 3; 2 create 4; 3 write x; 4 write x; 0 exit");
  assert_same(DIFF(a, B(START "2 create 3; 1 create 4; 4 write x; 3 write x; 0 exit")));
  assert_same(DIFF("--object", "x", "a.zst", "b.zst"));
  assert_status(DIFF(a, B(START "2 create 3; 1 create 4; 3 write x; 4 write x; 0 exit")), 1);
  assert_status(DIFF("--object", "x", "a.zst", "b.zst"), 1);
}

Test(diff, tells_objects_apart_by_name_and_by_use) {
  assert_differ(DIFF(A("0 write x; 0 exit"), B("0 write y; 0 exit")), "did something else");
  assert_status(DIFF(A("0 write _a; 0 write _a; 0 exit"), B("0 write _a; 0 write _b; 0 exit")), 1);
  assert_status(DIFF(A("0 write q.a; 0 exit"), B("0 write q.b; 0 exit")), 1);
  assert_same(DIFF(A("0 write q.a; 0 write n0x55aa; 0 write x; 0 exit"),
                   B("0 write q+8; 0 write n0x7f0010; 0 write _; 0 exit")));
}

Test(diff, a_longer_run_differs_in_either_direction) {
  const char *a = A(START "1 write x; 0 exit"), *b = B(START "1 write x; 1 write y; 0 exit");
  assert_differ(DIFF(a, b), "A  thread 1 gets no further\n  B  thread 1, event 2: write y");
  assert_differ(DIFF(b, a), "B  thread 1 gets no further");
  assert_status(DIFF(A("0 read x 40; 0 exit"), B("0 read x 41; 0 exit")), 1);
  assert_differ(DIFF(A("0 exit"), B("0 crash 11")), "crash with SIGSEGV");
}

Test(diff, a_flip_is_preferred_to_a_thread_that_the_crash_stopped) {
  assert_differ(DIFF(A(START "0 create 3; 1 write y; 2 write x; 3 write x; 0 exit"),
                     B(START "0 create 3; 3 write x; 2 write x; 2 crash 6")),
                "at version 0 of x");
}

Test(diff, one_object_can_be_picked) {
  A(START "1 write x; 1 write y; 2 write y" FINISH);
  B(START "1 write x; 2 write y; 1 write y; 2 write z" FINISH);
  assert_same(DIFF("--object", "x", "a.zst", "b.zst"));
  assert_differ(DIFF("--object", "y", "a.zst", "b.zst"), "of y");
  assert_differ(DIFF("--object", "z", "a.zst", "b.zst"), "write z");
  assert_status(DIFF("--object", "w", "a.zst", "b.zst"), 2);
  const char *text = write_file("t", "x: W(1,0,0)\ny: W(2,0,0)");
  assert_same(DIFF("--object", "x", "a.zst", text));
  assert_status(DIFF("--object", "z", "b.zst", text), 2);
}

static int status_against(const char *text) {
  const int status = DIFF("a.zst", write_file("t.txt", text)).status;
  cr_assert_eq(DIFF("t.txt", "a.zst").status, status, "the sides matter for %s", text);
  return status;
}

Test(diff, a_text_is_compared_on_the_objects_that_it_names) {
  A(START "1 read x 2; 2 read x; 2 write x; 1 read x; 1 write y" FINISH);
  cr_expect_eq(status_against("x: R(1,0) R(2,0) R(1,0) W(2,0,3) R(1,1)"), 0);
  cr_expect_eq(status_against("x: R(1,0) ..."), 0);
  cr_expect_eq(status_against("y: W(1,0,0)\nunused:"), 0);
  cr_expect_eq(status_against("x: R(1,0)*3 ..."), 1);
  cr_expect_eq(status_against("x: R(1,0) R(2,0)*2 W(2,0,3) R(1,1)"), 1);
  cr_expect_eq(status_against("x: R(1,0)*2 R(2,0) W(2,0,3)"), 1);
  cr_expect_eq(status_against("y: W(1,0,0) R(1,1)"), 1);
  cr_expect_eq(status_against("y:"), 1);
  cr_expect_eq(status_against("Y: W(1,0,0)"), 1);
  assert_differ(DIFF("a.zst", "t.txt"), "A  there is no such object\n  B  line 1:");
  cr_expect_eq(status_against("y: W(1,1,0)"), 2);
}

Test(diff, two_texts_are_compared_on_what_both_name) {
  const char *both = write_file("both", "x: R(1,0) R(2,0) W(1,0,2)\ny: W(1,0,0)");
  assert_same(DIFF(both, write_file("one", "x: R(2,0) R(1,0) W(1,0,2)")));
  assert_same(DIFF("one", both));
  assert_same(DIFF(write_file("open", "x: R(2,0) ..."), both));
  assert_same(DIFF(both, "open"));
  assert_differ(DIFF(both, write_file("other", "\ny: W(2,0,0)")), "B  line 2: thread 2");
  assert_differ(DIFF("one", "other"), "no object in common");
}

Test(diff, a_cut_trace_is_never_the_same) {
  const char *cut = A(START "1 write x");
  const struct result result = DIFF(B(START "1 write x; 2 write x" FINISH), cut);
  assert_status(result, 2);
  assert_stderr_has(result, "a.zst is cut short");
  assert_status(DIFF(cut, cut), 2);
  assert_status(DIFF(cut, write_file("t.txt", "x: W(1,0,0) W(2,1,0)")), 2);
  assert_status(DIFF(cut, B(START "2 write x; 1 write x" FINISH)), 1);
}

Test(diff, other_results_of_one_order_get_a_note) {
  const struct result result = DIFF(A("0 write x; 0 exit 0"), B("0 write x; 0 exit 1"));
  assert_same(result);
  assert_stderr_has(result, "ended differently");
}

Test(diff, json_has_both_sides) {
  const struct result result =
      DIFF("--json", A(START "1 lock m; 2 lock m" FINISH), B(START "2 lock m; 1 lock m" FINISH));
  assert_status(result, 1);
  int same = 1, thread = 0, rival = 0, version = 0;
  const char *object = NULL;
  cr_assert_eq(json_unpack(json_loads(result.out, 0, NULL), "{sb s{ss s{s{si si} s{si}}}}", "same",
                           &same, "difference", "object", &object, "b", "at", "thread", &thread,
                           "version", &version, "rival", "thread", &rival),
               0, "%s", result.report);
  cr_assert(!same && !strcmp(object, "m") && thread == 1 && version == 1 && rival == 2);
  assert_stdout_has(DIFF("--json", "a.zst", "a.zst"), "\"same\": true");
}

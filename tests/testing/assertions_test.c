/* <librr/test.h> and <librr/criterion.h>, used as a project would use them. */
#include <librr.h>
#include <librr/criterion.h>
#include <pthread.h>

#include "harness/harness.h"
#include "support/memory.h"

static RR_SHARED(int) count;

static void *add_in_two_steps(void *unused) {
  RR_UPDATE(count, +, 1);
  return unused;
}

static void *add_at_once(void *unused) {
  RR_FETCH_ADD(count, 1);
  return unused;
}

static int count_with(void *(*add)(void *)) {
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, add, NULL);
  for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
  return RR_READ(count);
}

static void print_count(void) {
  printf("count\n%d\n", count_with(add_in_two_steps));
}

static void broken_counter(void) {
  cr_assert_eq(count_with(add_in_two_steps), 2, "an update was lost");
}

static void sound_counter(void) {
  cr_assert_eq(count_with(add_at_once), 2);
}

static const char lost[] = "count: R(1,0) R(2,0) W(1,0,2) W(2,1,0) R(0,2)";
static const char kept[] = "count: R(2,0) W(2,0,1) R(1,1) W(1,1,1) R(0,2)";

static void keep_files_in_scratch(void) {
  setenv("LIBRR_TEST_DIR", scratch_directory(), true);
  unsetenv("LIBRR_UPDATE_GOLDEN");
}

/* Runs the last line of the report, as a user would paste it. */
static struct result run_offered_command(const rr_test_result *result) {
  const char *offer = strstr(result->report, "to replay it");
  cr_assert(!result->passed && offer, "%s", result->report);
  return RUN("sh", "-c", strchr(offer, '\n'));
}

TestSuite(assertions, .init = keep_files_in_scratch);

Test(assertions, pass_for_sound_code_and_leave_nothing_behind) {
  rr_assert_record(sound_counter);
  rr_expect_explore(sound_counter, .runs = 50);
  rr_assert_explore(sound_counter, .exhaustive = true);
  rr_assert_enforce(broken_counter, kept);
  rr_assert_enforce(broken_counter, lost, .status = 134);
  assert_stdout_is(RUN("ls"), "");
}

Test(assertions, a_search_tells_the_story_and_a_command_that_replays_it) {
  rr_test_result result = rr_test_explore(broken_counter, NULL);
  cr_assert(strstr(result.report, "an update was lost"), "%s", result.report);
  cr_assert(strstr(result.report, "add_in_two_steps"), "%s", result.report);
  const struct result replayed = run_offered_command(&result);
  assert_status(replayed, 134);
  assert_stderr_has(replayed, "an update was lost");
  rr_test_free(&result);
}

Test(assertions, an_exhaustive_search_that_is_cut_short_does_not_pass) {
  rr_test_result result = rr_test_explore(
      sound_counter, &(rr_test_options){.exhaustive = true, .arguments = ARGS("--runs=1")});
  cr_assert(!result.passed && strstr(result.report, "did not complete"), "%s", result.report);
  rr_test_free(&result);
}

Test(assertions, enforced_sequences_decide_the_result_and_their_trace_repeats_it) {
  const char *trace = scratch_path("lost.zst");
  cr_assert_str_eq(rr_test_enforce(print_count, kept, NULL).output, "count\n2\n");
  cr_assert_str_eq(rr_test_enforce(print_count, lost, &(rr_test_options){.trace = trace}).output,
                   "count\n1\n");
  rr_assert_replay(print_count, trace, .golden_output = write_file("one", "count\n1\n"));
  const rr_test_result failed = rr_test_enforce(broken_counter, lost, NULL);
  assert_status(run_offered_command(&failed), 134);
}

Test(assertions, an_order_that_does_not_fit_or_parse_is_a_failure_that_says_why) {
  rr_test_result result = rr_test_enforce(sound_counter, lost, NULL);
  cr_assert(strstr(result.report, "diverged"), "%s", result.report);
  assert_status(run_offered_command(&result), 123);
  result = rr_test_enforce(sound_counter, "count: R(1", NULL);
  cr_assert(!result.passed && strstr(result.report, "sequences.txt:1:"), "%s", result.report);
  result = rr_test_replay(sound_counter, "missing.zst", NULL);
  cr_assert(!result.passed && strstr(result.report, "missing.zst"), "%s", result.report);
}

Test(assertions, golden_files_are_written_only_on_request_and_then_compared) {
  const char *golden = scratch_path("new/golden.txt"), *output = scratch_path("output.txt");
  rr_test_result result = rr_test_golden(print_count, golden, NULL);
  cr_assert(!result.passed && strstr(result.report, "LIBRR_UPDATE_GOLDEN=1") &&
            !file_exists(golden));

  setenv("LIBRR_UPDATE_GOLDEN", "1", true);
  rr_assert_golden(print_count, golden, .golden_output = output);
  unsetenv("LIBRR_UPDATE_GOLDEN");
  cr_assert(strstr(read_file(golden, NULL), "count:"));
  for (int i = 0; i < 3; i++) rr_assert_golden(print_count, golden, .golden_output = output);

  result = rr_test_enforce(print_count, lost,
                           &(rr_test_options){.golden = golden, .golden_output = output});
  cr_assert(strstr(result.report, "Read(2,0)"), "%s", result.report);
  cr_assert(strstr(result.report, "line 2:\n  expected: 2\n  actual:   1\n"), "%s", result.report);
  assert_stdout_is(run_offered_command(&result), "count\n1\n");
}

Test(assertions, a_function_that_is_gone_is_named) {
  const struct result run =
      RUN_JOB(.env = ARGS("BXFI_MAP"),
              .argv = ARGS(tool_path("rrtrace"), build_path("tests/testing_test"),
                           "--librr-call=0x1000.1"));
  assert_status(run, 125);
  assert_stderr_has(run, "no function 0x1000.1");
}

/* <librr/test.h> as assertions for Criterion. A failure prints the diff or the story, and the
 * command that replays it.
 *
 *     Test(bank, no_schedule_overdraws) {
 *       rr_assert_explore(two_withdrawals, .runs = 500);
 *     }
 *
 * After its own arguments each takes fields of rr_test_options. rr_expect_* lets the test go on.
 * Include this before the function that you test, and it may use cr_assert and its kin too. */
#ifndef LIBRR_CRITERION_H
#define LIBRR_CRITERION_H
#pragma GCC system_header

#include <criterion/criterion.h>
#include <librr/test.h>
#include <stdio.h>
#include <stdlib.h>

#define rr_assert_record(...) RR_TEST_(criterion_abort_test, record, __VA_ARGS__, )
#define rr_assert_explore(...) RR_TEST_(criterion_abort_test, explore, __VA_ARGS__, )
#define rr_assert_replay(...) RR_TEST_WITH_(criterion_abort_test, replay, __VA_ARGS__, )
#define rr_assert_enforce(...) RR_TEST_WITH_(criterion_abort_test, enforce, __VA_ARGS__, )
#define rr_assert_golden(...) RR_TEST_WITH_(criterion_abort_test, golden, __VA_ARGS__, )

#define rr_expect_record(...) RR_TEST_(criterion_continue_test, record, __VA_ARGS__, )
#define rr_expect_explore(...) RR_TEST_(criterion_continue_test, explore, __VA_ARGS__, )
#define rr_expect_replay(...) RR_TEST_WITH_(criterion_continue_test, replay, __VA_ARGS__, )
#define rr_expect_enforce(...) RR_TEST_WITH_(criterion_continue_test, enforce, __VA_ARGS__, )
#define rr_expect_golden(...) RR_TEST_WITH_(criterion_continue_test, golden, __VA_ARGS__, )

/* The rest is not for direct use. */

#define RR_TEST_(then, verb, function, ...) \
  RR_TEST_JUDGE_(then, rr_test_##verb(function, &rr_options_), __VA_ARGS__)
#define RR_TEST_WITH_(then, verb, function, text, ...) \
  RR_TEST_JUDGE_(then, rr_test_##verb(function, text, &rr_options_), __VA_ARGS__)

/* clang-format off */
#define RR_TEST_JUDGE_(then, call, ...)                                   \
  do {                                                                    \
    _Pragma("GCC diagnostic push")                                        \
    _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"")    \
    const rr_test_options rr_options_ = __extension__ (rr_test_options){__VA_ARGS__}; \
    _Pragma("GCC diagnostic pop")                                         \
    if (!rr_test_judge_(call, __FILE__, __LINE__)) then();                \
  } while (0)
/* clang-format on */

static inline bool rr_test_judge_(rr_test_result result, const char *file, unsigned line) {
  struct criterion_assert_stats stats = {result.report, result.passed, line, file, NULL};
  if (result.passed) {
    cri_asserts_passed_incr();
  } else {
    criterion_send_assert(&stats);
  }
  rr_test_free(&result);
  return stats.passed;
}

/* Where the function runs there is no Criterion to tell, so an assertion fails as assert does. */
static inline void rr_test_send_assert_(struct criterion_assert_stats *stats) {
  if (!rr_test_is_inside()) {
    criterion_send_assert(stats);
  } else if (!stats->passed) {
    fprintf(stderr, "%s:%u: assertion failed: %s\n", stats->file, stats->line, stats->message);
    abort();
  }
}
#define criterion_send_assert rr_test_send_assert_

/* The same for those of <criterion/new/assert.h>, which send only their failures, as a tree. */
#if __has_include(<criterion/internal/assert/types.h>)
#include <criterion/internal/assert/types.h>

static inline void rr_test_print_node_(const struct cri_assert_node *node) {
  if (node->repr) fprintf(stderr, "  %s\n", node->repr);
  for (int i = 0; i < CRI_ASSERT_MAX_PARAMS && node->params[i].name; i++)
    if (node->params[i].type == CRI_ASSERT_RT_STR)
      fprintf(stderr, "    %s: %s\n", node->params[i].name, (const char *)node->params[i].data);
  for (uint32_t i = 0; i < node->nchild; i++)
    if (!node->children[i].pass) rr_test_print_node_(&node->children[i]);
}

static inline void rr_test_send_node_(const char *file, size_t line, struct cri_assert_node *tree) {
  if (rr_test_is_inside()) {
    fprintf(stderr, "%s:%zu: assertion failed: %s\n", file, line,
            tree->message ? tree->message : "");
    rr_test_print_node_(tree);
    abort();
  }
  cri_assert_node_send(file, line, tree);
}
#define cri_assert_node_send rr_test_send_node_
#endif

#endif

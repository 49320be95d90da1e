/* What tests share: running commands, finding files, and checking that a program replays.
 *
 *     const struct result shown = RUN(tool_path("rrshow"), "missing.zst");
 *     assert_status(shown, 2);
 *     assert_stderr_has(shown, "missing.zst");
 *
 *     assert_replays(.argv = ARGS(program_path("lock_mix"), "3", "2000"));
 *
 * Each test is a process of its own, so the strings that these functions return need no freeing.
 * Whatever goes wrong inside them fails the test. */
#ifndef LIBRR_TESTS_HARNESS_HARNESS_H
#define LIBRR_TESTS_HARNESS_HARNESS_H

#include <criterion/criterion.h>

#include "harness/files.h"
#include "harness/replay.h"
#include "harness/run.h"

#endif

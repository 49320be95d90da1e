/* What the tests of inputs and output share. */
#ifndef LIBRR_TESTS_INPUTS_INPUTS_H
#define LIBRR_TESTS_INPUTS_INPUTS_H

#include "harness/harness.h"

/* The command for one case of a program in tests/programs/inputs. */
#define CASE(program, name) ARGS(program_path("inputs/" program), name)

#define RECORD(...) record_once(&(struct replay_test){__VA_ARGS__}, "t.zst")
#define REPLAY(...) RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "t.zst"), __VA_ARGS__)

/* Runs a line of bash, in which $rrtrace and $rrreplay are the tools and $0 is `program`. */
struct result run_shell(const char *line, const char *program);

/* Records to t.zst while the file `marker` exists, which no replay then finds. */
struct result record_beside(const char *marker, const char *const *argv);

/* Does that twice, and asserts that the two print different things. Returns the second. */
struct result record_one_of_two(const char *marker, const char *const *argv);

/* t.zst diverges with --once, whose result this returns, and replays without. So does the recording
 * of that replay, with --once. */
struct result assert_replays_only_reordered(struct result recorded);

/* The numbers from 1 on, a line each. */
const char *numbered_lines(int count);

#endif

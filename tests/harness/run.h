/* Runs a command, with no shell, and asserts on what it did. */
#ifndef LIBRR_TESTS_HARNESS_RUN_H
#define LIBRR_TESTS_HARNESS_RUN_H

#include <criterion/criterion.h>
#include <stdbool.h>
#include <string.h>
#include <sys/types.h>

#define ARGS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct job {
  const char *const *argv; /* a name with no slash is looked up in the test's own PATH */
  const char *const *env;  /* "NAME=value" sets a variable, and "NAME" removes it */
  bool empty_env;          /* start from nothing, not from the test's environment */
  const char *directory;   /* the scratch directory by default */
  const char *input;       /* stdin, which is empty by default */
  int cores;               /* how many to run on, at most; 0 for all */
  int guard_seconds;       /* after which it counts as hung; 120 by default */
};

struct result {
  int status; /* the exit status, or 128 + the signal */
  int signal; /* that killed the command itself, or 0 */
  char *out, *err;
  size_t out_size;
  char *report; /* the command, its status and its output, for the message of a failure */
};

/* The command gets a process group of its own, which is killed when the command ends. A hang fails
 * the test. */
struct result run_job(struct job job);
#define RUN(...) (run_job((struct job){.argv = ARGS(__VA_ARGS__)}))
#define RUN_JOB(...) (run_job((struct job){__VA_ARGS__}))

/* The same in two halves, for a test that acts while the command runs. */
struct process {
  pid_t pid;
  int out, err; /* files that grow as it prints: see read_descriptor */
  int guard_seconds;
  char *command;
};
struct process start_job(struct job job);
struct result finish_job(struct process process);

/* For long loops only. */
void result_free(struct result *result);

/* A new vector of the words of both. Either may be NULL. */
const char *const *join_args(const char *const *first, const char *const *second);

/* Each of these evaluates its arguments once, and shows the report if it fails. */
#define assert_status(run, expected)                                                     \
  do {                                                                                   \
    const struct result seen_ = (run);                                                   \
    const int status_ = (expected);                                                      \
    cr_assert(seen_.status == status_, "expected status %d\n%s", status_, seen_.report); \
  } while (0)
#define assert_stdout_is(run, text) ASSERT_TEXT(run, out, !strcmp, text, "stdout to be")
#define assert_stderr_is(run, text) ASSERT_TEXT(run, err, !strcmp, text, "stderr to be")
#define assert_stdout_has(run, text) ASSERT_TEXT(run, out, strstr, text, "stdout to have")
#define assert_stderr_has(run, text) ASSERT_TEXT(run, err, strstr, text, "stderr to have")
#define assert_stdout_lacks(run, text) ASSERT_TEXT(run, out, !strstr, text, "stdout to lack")
#define assert_stderr_lacks(run, text) ASSERT_TEXT(run, err, !strstr, text, "stderr to lack")

#define ASSERT_TEXT(run, stream, holds, text, wish)                                             \
  do {                                                                                          \
    const struct result seen_ = (run);                                                          \
    const char *const text_ = (text);                                                           \
    cr_assert(holds(seen_.stream, text_), "expected %s \"%s\"\n%s", wish, text_, seen_.report); \
  } while (0)

#endif

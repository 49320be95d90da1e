#include "harness/harness.h"
#include "support/memory.h"

#define SAMPLE_PATH build_path("tests/support/sample_tool")
#define SAMPLE(...) RUN(SAMPLE_PATH, __VA_ARGS__)
#define SAMPLE_TAKING(kind, ...) \
  RUN_JOB(.argv = ARGS(SAMPLE_PATH, __VA_ARGS__), .env = ARGS("SAMPLE_OPERANDS=" kind))

static void assert_refused(struct result result, const char *cause) {
  assert_status(result, 125);
  assert_stdout_is(result, "");
  assert_stderr_has(result, cause);
  assert_stderr_has(result, "Usage: sample");
}

Test(cli, parses_every_kind_of_option) {
  assert_stdout_has(SAMPLE("-q", "--html", "--output", "a", "--strategy=wide", "--runs=010",
                           "--timeout", "250ms", "--extra", "-x", "--extra=--"),
                    "quiet=1 format=2 output=a strategy=wide runs=10 timeout=0.25 extras: -x --\n");
  assert_stdout_has(SAMPLE("-qofile"), "quiet=1 format=0 output=file ");
  assert_stdout_has(SAMPLE("-o", "--help"), "output=--help ");
}

Test(cli, files_mix_with_options) {
  const struct result result = SAMPLE("a", "-q", "-", "--", "--json");
  assert_stdout_has(result, "quiet=1 format=0");
  assert_stdout_has(result, "3 operands: a - --json; command:\n");
}

Test(cli, options_end_at_the_program) {
  assert_stdout_has(SAMPLE_TAKING("program", "-q", "prog", "--help", "--", "x"),
                    "0 operands:; command: prog --help -- x\n");
  assert_stdout_has(SAMPLE_TAKING("program", "prog"), "command: prog\n");
  assert_stdout_has(SAMPLE_TAKING("program", "--", "-prog"), "command: -prog\n");
}

Test(cli, two_dashes_part_files_from_the_program) {
  assert_stdout_has(SAMPLE_TAKING("both", "a", "-q", "--", "prog", "-q"),
                    "1 operands: a; command: prog -q\n");
  assert_stdout_has(SAMPLE_TAKING("both", "--", "prog"), "0 operands:; command: prog\n");
  assert_stdout_has(SAMPLE_TAKING("both", "a", "b"), "2 operands: a b; command:\n");
}

Test(cli, usage_errors_name_the_cause) {
  assert_refused(SAMPLE("--timout=3"), "unknown option '--timout=3'; did you mean --timeout?");
  assert_refused(SAMPLE("-json"), "did you mean --json?");
  assert_refused(SAMPLE("--\033[2J"), "unknown option '--\\x1b[2J'\n");
  assert_refused(SAMPLE("-o"), "--output needs a value");
  assert_refused(SAMPLE("--output="), "--output needs a value");
  assert_refused(SAMPLE("--quiet=no"), "--quiet takes no value");
  assert_refused(SAMPLE("--json", "--html"), "--json and --html cannot be used together");
  assert_refused(SAMPLE("--strategy", "fast"), "one of deep, wide, not 'fast'");
}

Test(cli, refuses_bad_numbers) {
  for (const char *const *bad = ARGS("0", "101", "-1", "1x", " 1", "99999999999999999999"); *bad;
       bad++)
    assert_refused(SAMPLE("--runs", *bad), "a whole number from 1 to 100");
  for (const char *const *bad = ARGS("0", "-1", "nan", "inf", "s", "1 day"); *bad; bad++)
    assert_refused(SAMPLE("--timeout", *bad), "--timeout takes seconds");
}

Test(cli, help_and_version_go_to_stdout) {
  const struct result help = SAMPLE("--help");
  assert_status(help, 0);
  assert_stdout_has(help, "Usage: sample [OPTIONS] FILE\n       sample [OPTIONS] -- PROG\n");
  assert_stdout_has(help, "  -o, --output FILE       Write to FILE.\n");
  assert_stdout_has(help, "\n  kept   as is\n");
  assert_stdout_has(help, "Examples:\n  sample --runs 3 a\n      Parse three runs.\n");
  for (const char *line = help.out; *line; line += strcspn(line, "\n") + 1)
    cr_assert_leq(strcspn(line, "\n"), 80, "%s", line);
  assert_stdout_is(SAMPLE("--version"), "sample (librr) " LIBRR_VERSION "\n");
}

Test(cli, lost_output_is_a_failure) {
  const struct result result = RUN("sh", "-c", "\"$0\" --help >/dev/full", SAMPLE_PATH);
  assert_status(result, 125);
  assert_stderr_has(result, "cannot write the output");
}

Test(cli, the_man_page_escapes_its_text) {
  const struct result page = SAMPLE("--print-man-page");
  assert_stdout_has(page, ".SH NAME\nsample \\- show what was parsed\n");
  assert_stdout_has(page, "\\fB\\-o\\fR, \\fB\\-\\-output\\fR \\fIFILE\\fR\nWrite to FILE.\n");
  assert_stdout_has(page, "\n\\&.dotfiles and \\en stay text.\n");
  assert_stdout_has(page, ".BR rrtrace (1),\n.BR rrreplay (1)\n");
}

static struct result complete(const char *previous, const char *word) {
  const char *script = format_text(
      "%s COMP_WORDS=(sample \"$0\" \"$1\") COMP_CWORD=2\n"
      "_librr_sample sample \"$1\" \"$0\"; echo \"${COMPREPLY[*]}\"",
      SAMPLE("--print-completion").out);
  return RUN("bash", "-c", script, previous, word);
}

Test(cli, bash_completes_options_and_choices) {
  assert_stdout_is(complete("-q", "--h"), "--html --help\n");
  assert_stdout_is(complete("--strategy", "w"), "wide\n");
  assert_stdout_is(complete("--", "--h"), "\n");
}

#include "support/text.h"

#include "harness/harness.h"
#include "support/colour.h"
#include "support/nearest.h"

static const char *escaped(const char *text) {
  char *printed = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&printed, &size);
  print_escaped(out, text);
  fclose(out);
  return printed;
}

Test(text, keeps_utf8_and_escapes_the_rest) {
  cr_assert_str_eq(escaped("größe 列 🙂"), "größe 列 🙂");
  cr_assert_str_eq(escaped("a\n\t\033[2J\177"), "a\\n\\t\\x1b[2J\\x7f");
  cr_assert_str_eq(escaped("\xc2\x9b"), "\\xc2\\x9b", "a control character of two bytes");
  cr_assert_str_eq(escaped("\xe2\x80\xa8"), "\\xe2\\x80\\xa8", "a line separator");
  cr_assert_str_eq(escaped("\xc0\xaf\xff\xe5\x88"), "\\xc0\\xaf\\xff\\xe5\\x88", "not UTF-8");
}

Test(text, quotes_only_what_needs_it) {
  cr_assert_str_eq(shell_command((char *const[]){"./a.out", "--n=1", "a b", "", NULL}),
                   "./a.out --n=1 'a b' ''");
}

Test(text, quoted_words_survive_a_shell) {
  const char *const *words = ARGS("it's", "$HOME `id` *", "a\\b\"", "two\nlines's \\n", "\033[0m",
                                  "\001f", "\xff", "~", "é", "#");
  for (; *words; words++) {
    const char *script = shell_command((char *const[]){"printf", "%s", (char *)*words, NULL});
    cr_assert_str_eq(escaped(script), script);
    assert_stdout_is(RUN("bash", "-c", script), *words);
  }
}

static const char *nearest_name(const char *wanted, const char *const *names) {
  struct nearest nearest = {.wanted = wanted};
  for (; *names; names++) nearest_offer(&nearest, *names);
  return nearest.best;
}

Test(text, suggests_only_plausible_names) {
  const char *const *names = ARGS("timeout", "until-fail", "runs", "run", "chaos");
  cr_assert_str_eq(nearest_name("timout", names), "timeout");
  cr_assert_str_eq(nearest_name("CAHOS", names), "chaos");
  cr_assert_str_eq(nearest_name("until", names), "until-fail");
  cr_assert_str_eq(nearest_name("runss", names), "runs");
  cr_assert_null(nearest_name("verbose", names));
  cr_assert_null(nearest_name("", names));
}

Test(text, a_file_gets_no_colour) {
  FILE *file = fopen(scratch_path("log"), "we");
  cr_assert_str_eq(colour(file, COLOUR_RED), "");
  fclose(file);
}

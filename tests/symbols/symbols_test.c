/* Builds the samples in many ways, and looks up the places that they report. */
#include "launch/symbols.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "harness/harness.h"
#include "trace/describe.h"

struct sample {
  const char *source, *inner, *outer;
};

static const struct sample c_sample = {"sample.c", "inner", "outer"};
static const struct sample cxx_sample = {"sample.cpp", "pool::inner(int)",
                                         "pool::outer(char const*)"};

static const char *sample_source(const struct sample *sample) {
  return source_path(format_text("tests/symbols/samples/%s", sample->source));
}

static const char *build(const struct sample *sample, const char *const *compiler) {
  const char *const *rest = ARGS("-D_GNU_SOURCE", "-DRR_DISABLE", "-I", source_path("include"),
                                 "-o", "sample", sample_source(sample));
  assert_status(run_job((struct job){.argv = join_args(compiler, rest)}), 0);
  return scratch_path("sample");
}

static char *printed_stack(const char *module, uint64_t offset) {
  struct symbols *symbols = symbols_open();
  struct stack stack = {0};
  symbols_add_frames(symbols, module, offset, &stack);
  symbols_close(symbols);
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  describe_stack(out, &stack);
  fclose(out);
  return text;
}

static void check_call(const struct sample *sample, char *fields, bool has_dwarf) {
  const unsigned long offset = strtoul(fields, &fields, 10);
  const long line = strtol(fields, &fields, 10), outer_line = strtol(fields, &fields, 10);
  const char *module = scratch_path("sample"), *file = sample_source(sample);
  const char *expected =
      has_dwarf ? format_text("    #0 %s at %s:%ld\n    #1 %s at %s:%ld\n", sample->inner, file,
                              line, sample->outer, file, outer_line)
                : format_text("    #0 %s in %s+0x%lx\n", sample->outer, module, offset);
  const char *actual = printed_stack(module, offset);
  cr_assert_str_eq(actual, expected, "got\n%sexpected\n%s", actual, expected);
}

static void check_object(struct symbols *symbols, char *fields, bool has_dwarf) {
  const uint64_t offset = strtoul(strsep(&fields, "|"), NULL, 10);
  const char *typed = strsep(&fields, "|"), *expected = has_dwarf ? typed : fields;
  char *actual = symbols_name_object(symbols, scratch_path("sample"), offset);
  cr_assert_not_null(actual, "no name for %s", expected);
  cr_expect_str_eq(actual, expected, "got %s, expected %s", actual, expected);
  cr_expect(symbols_has_variable(symbols, scratch_path("sample"), expected), "%s", expected);
  free(actual);
}

static void check_reported_places(const struct sample *sample, bool has_dwarf) {
  struct result result = RUN(scratch_path("sample"));
  assert_stdout_has(result, "object ");
  assert_stdout_has(result, "call ");
  struct symbols *symbols = symbols_open();
  for (char *line = NULL; *(line = strsep(&result.out, "\n"));) {
    if (strcmp(strsep(&line, " "), "object") == 0) {
      check_object(symbols, line, has_dwarf);
    } else {
      check_call(sample, line, has_dwarf);
    }
  }
  cr_expect_not(symbols_has_variable(symbols, scratch_path("sample"), "coun"));
  cr_expect_not(symbols_has_variable(symbols, scratch_path("sample"), "main"));
  cr_expect_null(symbols_name_object(symbols, scratch_path("sample"), UINT64_MAX));
  symbols_close(symbols);
}

#define BUILD_TEST(name, sample, has_dwarf, ...) \
  Test(symbols, name) {                          \
    build(&(sample), ARGS(__VA_ARGS__));         \
    check_reported_places(&(sample), has_dwarf); \
  }

BUILD_TEST(gcc, c_sample, true, "gcc", "-O2", "-g")
BUILD_TEST(gcc_without_dwarf, c_sample, false, "gcc", "-O2")
BUILD_TEST(gcc_dwarf_4_at_a_fixed_address, c_sample, true, "gcc", "-gdwarf-4", "-gz", "-no-pie")
BUILD_TEST(gcc_link_time_optimised, c_sample, true, "gcc", "-O2", "-g", "-flto")
BUILD_TEST(gcc_split_dwarf, c_sample, true, "gcc", "-g", "-gsplit-dwarf")
BUILD_TEST(clang, c_sample, true, "clang", "-O2", "-g")
BUILD_TEST(clang_without_dwarf, c_sample, false, "clang")
BUILD_TEST(gxx, cxx_sample, true, "g++", "-std=c++17", "-O2", "-g")
BUILD_TEST(gxx_without_dwarf, cxx_sample, false, "g++", "-std=c++17")
BUILD_TEST(clangxx, cxx_sample, true, "clang++", "-std=c++17", "-O2", "-g")

static void move_dwarf_to_a_debug_file(void) {
  assert_status(RUN("objcopy", "--only-keep-debug", "sample", "sample.debug"), 0);
  assert_status(RUN("objcopy", "--strip-debug", "--add-gnu-debuglink=sample.debug", "sample"), 0);
}

Test(symbols, follows_a_debug_link) {
  build(&c_sample, ARGS("gcc", "-g"));
  move_dwarf_to_a_debug_file();
  assert_status(RUN("strip", "sample"), 0);
  check_reported_places(&c_sample, true);
}

Test(symbols, ignores_the_debug_file_of_another_build) {
  const char *other = scratch_path("other");
  cr_assert_eq(rename(build(&c_sample, ARGS("gcc", "-g", "-O1", "-Wl,--build-id")), other), 0);
  build(&c_sample, ARGS("gcc", "-g", "-Wl,--build-id"));
  move_dwarf_to_a_debug_file();
  cr_assert_eq(rename(other, scratch_path("sample.debug")), 0);
  check_reported_places(&c_sample, false);
}

Test(symbols, what_is_no_binary_gives_a_bare_frame) {
  cr_assert_eq(mkfifo(scratch_path("pipe"), 0600), 0);
  write_file("text", "not a binary");
  write_file("cut", "\177ELF\2\1\1");
  struct symbols *symbols = symbols_open();
  for (const char *const *name = ARGS("missing", "pipe", "text", "cut", "."); *name; name++) {
    const char *module = scratch_path(*name);
    cr_assert_str_eq(printed_stack(module, 0x2a), format_text("    #0 ?? in %s+0x2a\n", module));
    cr_assert_null(symbols_name_object(symbols, module, 0x2a));
    cr_assert_not(symbols_has_variable(symbols, module, "turn"));
  }
  symbols_close(symbols);
}

Test(symbols, a_printed_stack_stays_text) {
  cr_assert_str_eq(printed_stack("/no\033[2J\nsuch", 1), "    #0 ?? in /no\\x1b[2J\\nsuch+0x1\n");
}

/* rrcc as a stand-in for the compiler. */
#include "rrcc/build.h"

static const char library[] =
    "#include <sched.h>\n"
    "unsigned long shared;\n"
    "void *race(void *arg) {\n"
    "  int i;\n"
    "  for (i = 0; i < 300; i++) {\n"
    "    shared = shared * 31 + (unsigned long)arg;\n"
    "    sched_yield();\n"
    "  }\n"
    "  return arg;\n"
    "}\n";

static const char program[] =
    "#include <pthread.h>\n#include <stdio.h>\n"
    "extern unsigned long shared;\n"
    "void *race(void *arg);\n"
    "int main(void) {\n"
    "  pthread_t other;\n"
    "  pthread_create(&other, NULL, race, (void *)1);\n"
    "  race((void *)2);\n"
    "  pthread_join(other, NULL);\n"
    "  printf(\"%lx\\n\", shared);\n"
    "  return 0;\n"
    "}\n";

static void write_sources(void) {
  write_file("race.c", library);
  write_file("main.c", program);
}

static void assert_is_racy_and_replays(const char *name) {
  assert_status(RUN(scratch_path(name)), 0);
  assert_replays(.argv = ARGS(scratch_path(name)), .replays = 1);
}

TEST_BOTH(driver, make_with_lto_an_archive_and_a_response_file) {
  write_sources();
  write_file("my flags", "'-O2' -std=c89 -pedantic-errors\n-Wall \"-Werror\" -flto -c");
  write_file("Makefile",
             "prog: main.o librace.a\n\t$(CC) -flto -Werror -pthread main.o -L. -lrace -s -o $@\n"
             "librace.a: race.o\n\tar rcs $@ $<\n"
             "%.o: %.c\n\t$(CC) '@my flags' -MMD $< -o $@\n");
  const struct result made =
      RUN_JOB(.argv = ARGS("make", "CC=rrcc"), .env = compiler_env(compiler));
  assert_status(made, 0);
  assert_stderr_is(made, "");
  cr_assert(file_exists("race.d"));
  assert_is_racy_and_replays("prog");
}

Test(driver, cmake_with_a_shared_library) {
  write_sources();
  write_file("CMakeLists.txt",
             "cmake_minimum_required(VERSION 3.21)\nproject(p C)\n"
             "add_library(race SHARED race.c)\n"
             "target_link_options(race PRIVATE LINKER:--no-undefined)\n"
             "add_executable(prog main.c)\ntarget_link_libraries(prog race pthread)\n");
  const struct result configured =
      RUN_JOB(.argv = ARGS("cmake", "-B", "out", "-DCMAKE_C_COMPILER=rrcc"),
              .env = compiler_env(GCC));
  assert_stdout_has(configured, "identification is GNU");
  assert_status(RUN_JOB(.argv = ARGS("cmake", "--build", "out"), .env = compiler_env(GCC)), 0);
  assert_is_racy_and_replays("out/prog");
}

Test(driver, a_library_that_a_plain_program_opens_late) {
  write_file("race.c", library);
  write_file(
      "host.c",
      "#include <dlfcn.h>\n#include <pthread.h>\n#include <stdio.h>\n"
      "static void *use(void *arg) {\n"
      "  return ((void *(*)(void *))dlsym(dlopen(\"./race.so\", RTLD_NOW), \"race\"))(arg);\n"
      "}\n"
      "int main(void) {\n"
      "  pthread_t other;\n"
      "  void *library = dlopen(\"./race.so\", RTLD_NOW);\n"
      "  pthread_create(&other, NULL, use, (void *)1);\n"
      "  use((void *)2);\n"
      "  pthread_join(other, NULL);\n"
      "  printf(\"%lx\\n\", *(unsigned long *)dlsym(library, \"shared\"));\n"
      "}\n");
  assert_status(RRCC(CLANG, "-shared", "-fPIC", "race.c", "-o", "race.so"), 0);
  assert_status(RUN("cc", "-pthread", "host.c", "-o", "host"), 0);
  assert_is_racy_and_replays("host");

  assert_status(RRCC(CLANG, "-shared", "-fPIC", "-O2", "race.c", "-o", "race.so"), 0);
  const struct result refused = RUN(tool_path("rrreplay"), "first.zst");
  assert_status(refused, 123);
  assert_stderr_has(refused, "race.so has changed since the recording");
  assert_stdout_is(refused, "");
}

TEST_BOTH(driver, modes_that_do_not_link) {
  write_sources();
  write_file("lone.h", "int f(void);\n");
  write_file("empty.S", "#define NOTHING\nNOTHING\n");
  assert_stdout_has(RUN_JOB(.argv = ARGS(tool_path("rrcc"), "-E", "-P", "-x", "c", "-"),
                            .env = compiler_env(compiler), .input = "#define A 42\nA\n"),
                    "42\n");
  assert_stdout_has(RRCC(compiler, "-S", "-o", "-", "race.c"), "__tsan_write8");
  assert_stdout_lacks(RRCC(compiler, "-S", "-o", "-", "-fno-sanitize=thread", "race.c"), "__tsan");
  assert_stdout_has(RRCC(compiler, "-MM", "race.c"), "race.o: race.c");
  assert_stderr_is(RRCC(compiler, "-Werror", "-c", "empty.S"), "");
  assert_status(RRCC(compiler, "lone.h", "-o", "lone.h.gch"), 0);
  assert_status(RRCC(compiler, "-v"), 0);
  assert_stdout_has(RRCC(compiler, "-dumpmachine"), "linux");
  assert_status(RRCC(compiler, "-r", "-nostdlib", "race.c", "main.c", "-o", "both.o"), 0);
  assert_status(RRCC(compiler, "-static", "-pthread", "both.o", "-o", "whole"), 0);
  assert_status(RUN(scratch_path("whole")), 0);
}

TEST_BOTH(driver, the_compilers_version_comes_first) {
  const char *real = RUN(compiler == GCC ? "gcc" : "clang", "--version").out;
  assert_stdout_is(RRCC(compiler, "--version"),
                   format_text("%srrcc (librr) " LIBRR_VERSION "\n", real));
}

Test(driver, a_forced_header_is_instrumented_precompiled_or_not) {
  const char *header = write_file(
      "copy.h", "static inline void copy(char *a, char *b) { __builtin_memcpy(a, b, 24); }\n");
  write_file("use.c", "void use(char *a, char *b) { copy(a, b); }\n");
  write_file("empty.c", "");
  assert_stdout_has(RRCC(GCC, "-O2", "-include", header, "-S", "-o", "-", "use.c"), "memcpy");

  /* As CMake makes it, and as Meson finds it: in a folder that lacks the header itself. */
  assert_status(RUN("mkdir", "made"), 0);
  assert_status(RRCC(GCC, "-O2", "-x", "c-header", "-include", header, "-c", "empty.c", "-o",
                     "made/all.h.gch"),
                0);
  assert_stdout_has(RRCC(GCC, "-O2", "-Imade", "-include", "all.h", "-S", "-o", "-", "use.c"),
                    "memcpy");
}

Test(driver, a_missing_function_is_still_missing) {
  write_file("probe.c",
             "char no_such_function(void);\nint main(void) { return no_such_function(); }");
  assert_stderr_has(RRCC(GCC, "probe.c"), "undefined reference");
}

Test(driver, other_sanitizers_are_refused) {
  write_sources();
  write_file("flags", "-fsanitize=undefined,thread");
  const struct result address = RRCC(GCC, "-fsanitize=address", "-c", "race.c");
  assert_status(address, 1);
  assert_stderr_has(address, "-fsanitize=address cannot be combined with rrcc");
  assert_stderr_has(RRCC(CLANG, "@flags", "-c", "race.c"), "place of ThreadSanitizer");
  cr_assert_not(file_exists("race.o"));
  assert_status(RRCC(GCC, "-fsanitize=address,undefined", "-fno-sanitize=address", "-c", "race.c"),
                0);
}

Test(driver, a_bad_compiler_or_response_file_is_named) {
  const char *const *argv = ARGS(tool_path("rrcc"), "-c", "a.c");
  const struct result missing = RUN_JOB(.argv = argv, .env = ARGS("LIBRR_CC=no-such-cc"));
  assert_status(missing, 127);
  assert_stderr_has(missing, "no-such-cc: compiler not found");
  assert_stderr_has(RUN_JOB(.argv = argv, .env = ARGS("LIBRR_CC=true")),
                    "not work as gcc or clang");
  assert_stderr_has(RUN_JOB(.argv = argv, .env = ARGS(format_text("LIBRR_CC=%s", argv[0]))),
                    "must name the real compiler");
  write_file("loop", "@loop");
  assert_stderr_has(RRCC(GCC, "@loop"), "does one name itself");
}

Test(driver, a_compiler_behind_a_launcher) {
  write_sources();
  assert_stdout_has(RUN_JOB(.argv = ARGS(tool_path("rrcc"), "-S", "-o", "-", "race.c"),
                            .env = ARGS("LIBRR_CC=env clang -O1")),
                    "__tsan_write8");
}

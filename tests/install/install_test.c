/* The installed tree, once it has been moved to a path with spaces. ship.sh has the slow cases. */
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/stat.h>

#include "harness/harness.h"
#include "support/memory.h"

static const char *install(void) {
  const char *first = scratch_path("first"), *prefix = scratch_path("moved to here");
  assert_status(RUN(CMAKE_COMMAND, "--install", build_path("."), "--prefix", first), 0);
  cr_assert_eq(rename(first, prefix), 0);
  return prefix;
}

static char **files_like(const char *prefix, const char *pattern) {
  glob_t found;
  cr_assert_eq(glob(format_text("%s/%s", prefix, pattern), 0, NULL, &found), 0, "no %s", pattern);
  return found.gl_pathv;
}

static void assert_counter_replays(const char *program, const char *prefix) {
  assert_status(RUN(program), 0);
  assert_stdout_has(RUN("ldd", program), prefix);
  assert_replays(.argv = ARGS(program), .tools = format_text("%s/bin", prefix), .replays = 1);
}

Test(install, serves_pkg_config) {
  const char *prefix = install();
  const char *const *env = ARGS(format_text("PKG_CONFIG_PATH=%s/lib/pkgconfig", prefix));
  const struct result flags = RUN_JOB(.env = env, .argv = ARGS("pkg-config", "--cflags", "--libs",
                                                               "librr", "librr-algorithms"));
  assert_status(flags, 0);
  /* A shell undoes pkg-config's escapes, as it does in a Makefile. */
  const char *command = format_text("cc -o counter \"$0\" %s", flags.out);
  assert_status(RUN("sh", "-c", command, source_path("tests/install/consumer/counter.c")), 0);
  assert_counter_replays(scratch_path("counter"), prefix);
}

Test(install, serves_find_package) {
  const char *prefix = install();
  assert_status(RUN(CMAKE_COMMAND, "-S", source_path("tests/install/consumer"), "-B", "out", "-G",
                    "Ninja", format_text("-DCMAKE_PREFIX_PATH=%s", prefix)),
                0);
  assert_status(RUN(CMAKE_COMMAND, "--build", "out"), 0);
  cr_assert_str_eq(read_file("out/tools.txt", NULL), format_text("%s/bin", prefix));
  assert_counter_replays(scratch_path("out/counter"), prefix);
}

Test(install, replays_the_trace_of_another_tree_and_directory) {
  const char *rrreplay = format_text("%s/bin/rrreplay", install());
  cr_assert(mkdir(scratch_path("here"), 0700) == 0 && mkdir(scratch_path("there"), 0700) == 0);
  assert_status(RUN("cp", program_path("lock_mix"), "here"), 0);
  const struct result recorded =
      RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "./lock_mix", "4", "2000"),
              .directory = scratch_path("here"));
  assert_status(recorded, 0);
  assert_status(RUN("mv", "here/trace.zst", "there"), 0);
  const char *there = scratch_path("there");
  assert_stdout_is(RUN_JOB(.argv = ARGS(rrreplay, "trace.zst"), .directory = there), recorded.out);

  assert_status(RUN("mv", "here/lock_mix", "there"), 0);
  assert_status(RUN("rmdir", "here"), 0);
  const struct result moved =
      RUN_JOB(.argv = ARGS(rrreplay, "trace.zst", "--", "./lock_mix", "4", "2000"),
              .directory = there);
  assert_status(moved, 0);
  assert_stdout_is(moved, recorded.out);
}

Test(install, names_no_path_of_its_build) {
  const struct result found =
      RUN("grep", "-rlF", "-e", source_path("librr"), "-e", source_path("include"), "-e",
          build_path("lib"), "-e", scratch_path("first"), install());
  assert_stdout_is(found, "");
  assert_status(found, 1);
}

/* What bash offers for a command's first word, by the rule that the installed script registers. */
static struct result complete(const char *prefix, const char *command, const char *word) {
  static const char script[] =
      "source \"$0/share/bash-completion/completions/$1\"; PATH=$0/bin:$PATH;"
      "COMP_WORDS=(\"$1\" \"$2\"); COMP_CWORD=1; read -ra rule < <(complete -p \"$1\");"
      "\"${rule[-2]}\" \"$1\" \"$2\" \"$1\"; echo \"${COMPREPLY[*]}\"";
  return RUN("bash", "-c", script, prefix, command, word);
}

Test(install, has_help_a_man_page_and_completion_for_each_command) {
  const char *prefix = install();
  for (char **path = files_like(prefix, "bin/*"); *path; path++) {
    const char *name = basename(copy_text(*path));
    assert_stdout_has(RUN(*path, "--help"), name);
    assert_stdout_has(RUN(*path, "--version"), LIBRR_VERSION);
    const struct result page = RUN("groff", "-man", "-ww", "-Tascii", "-P-cbou",
                                   format_text("%s/share/man/man1/%s.1", prefix, name));
    assert_stderr_is(page, "");
    assert_stdout_has(page, name);
    assert_stdout_has(page, "SYNOPSIS");
    assert_stdout_has(complete(prefix, name, "--he"), "--help");
  }
}

Test(install, completes_commands_and_the_entries_of_rrdemo) {
  const char *prefix = install();
  assert_stdout_is(complete(prefix, "rrdemo", "tourn"), "tournament\n");
  assert_stdout_has(complete(prefix, "rrtrace", "rrdem"), "rrdemo");
}

static char *exports_of(const char *library) {
  const struct result names =
      RUN("nm", "-D", "--defined-only", "--without-symbol-versions", "-j", library);
  assert_status(names, 0);
  return names.out;
}

static char *system_exports(const char *name) {
  char *path = RUN("c++", format_text("-print-file-name=%s", name)).out;
  return exports_of(strsep(&path, "\n"));
}

Test(install, has_sonames_and_exports_only_public_names_and_wrappers) {
  const char *prefix = install();
  const char *wrapped =
      format_text("\n%s%s", system_exports("libc.so.6"), system_exports("libstdc++.so.6"));
  for (char **library = files_like(prefix, "lib/*.so"); *library; library++) {
    const char *file = basename(copy_text(*library));
    assert_stdout_has(RUN("readelf", "-d", *library), format_text("soname: [%s.1]", file));
    char *names = exports_of(*library);
    cr_assert(*names);
    for (const char *name = NULL; *(name = strsep(&names, "\n"));) {
      const bool of_later_libc = strncmp(name, "__isoc23_", strlen("__isoc23_")) == 0;
      const bool is_wrapper = of_later_libc || strstr(wrapped, format_text("\n%s\n", name));
      cr_expect(strncmp(name, "rr_", 3) == 0 || is_wrapper, "%s exports %s", file, name);
    }
  }
}

Test(install, configures_without_criterion) {
  cr_assert_eq(chmod(write_file("pkg-config",
                                "#!/bin/sh\n"
                                "case \"$*\" in *criterion*) exit 1 ;; esac\n"
                                "exec pkg-config \"$@\"\n"),
                     0700),
               0);
  const char *const *configure =
      ARGS(CMAKE_COMMAND, "-S", source_path("."), "-B", "out", "-G", "Ninja",
           format_text("-DPKG_CONFIG_EXECUTABLE=%s", scratch_path("pkg-config")));
  assert_status(RUN_JOB(.argv = join_args(configure, ARGS("-DBUILD_TESTING=OFF"))), 0);
  assert_status(RUN_JOB(.argv = join_args(configure, ARGS("-DBUILD_TESTING=ON"))), 1);
}

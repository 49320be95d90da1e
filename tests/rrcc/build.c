#include "rrcc/build.h"

#include <stdlib.h>

const char *const *compiler_env(enum compiler compiler) {
  return join_args(compiler == GCC ? ARGS("LIBRR_CC=gcc", "LIBRR_CXX=g++")
                                   : ARGS("LIBRR_CC=clang", "LIBRR_CXX=clang++"),
                   ARGS(format_text("PATH=%s:%s", build_path("bin"), getenv("PATH")), "MAKEFLAGS"));
}

static const char *build_file(enum compiler compiler, const char *path, const char *name) {
  const char *tool = tool_path(strstr(path, ".cpp") ? "rrc++" : "rrcc");
  assert_status(RUN_JOB(.argv = ARGS(tool, "-O2", "-g", "-pthread", "-D_GNU_SOURCE", "-I",
                                     source_path("tests/programs"), path, "-o", name),
                        .env = compiler_env(compiler)),
                0);
  return scratch_path(name);
}

const char *build(enum compiler compiler, const char *source) {
  const char *name = strchr(source, '/') ? strrchr(source, '/') + 1 : source;
  return build_file(compiler, source_path(format_text("tests/programs/%s", source)),
                    format_text("%.*s", (int)strcspn(name, "."), name));
}

const char *build_text(enum compiler compiler, const char *name, const char *text) {
  return build_file(compiler, write_file(format_text("%s.c", name), text), name);
}

int setting(const char *variable, int usual) {
  const char *value = getenv(variable);
  return value && *value ? (int)strtol(value, NULL, 10) : usual;
}

/* What the soak records, and in which ways each program promises to replay. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "soak/soak.h"
#include "support/memory.h"
#include "support/text.h"

#define PROGRAMS "tests/programs/"
#define INSTRUMENTED "rrcc:"
#define GENERATED INSTRUMENTED "generated"

enum {
  PARALLEL = WAY_PLAIN | WAY_CHAOS,
  SERIAL = WAY_SERIAL | WAY_SERIAL_CHAOS,
  ANY = PARALLEL | SERIAL,
};

static const struct subject subjects[] = {
    {PROGRAMS "soak/medley THREADS SEED", ANY, 60},
    {PROGRAMS "soak/medley THREADS SEED 1", SERIAL, 10},
    {INSTRUMENTED PROGRAMS "soak/medley.c THREADS SEED 1", ANY, 30},
    {INSTRUMENTED PROGRAMS "race_mix.c THREADS 500", ANY, 5},
    {GENERATED " THREADS 20", ANY, 5},
    {GENERATED " THREADS 20", ANY, 5},
    {GENERATED " THREADS 20", ANY, 5},
    {INSTRUMENTED PROGRAMS "rrcc/counter.c THREADS 200", ANY, 3},
    {"bin/rrdemo ENTRY", ANY, 60},
    {PROGRAMS "lost_update THREADS 200", ANY, 5},
    {PROGRAMS "lock_mix THREADS 200", ANY, 5},
    {PROGRAMS "peterson", ANY, 1},
    {PROGRAMS "heap/exchange THREADS 200", ANY, 3},
    {PROGRAMS "heap/stacks", ANY, 2},
    {PROGRAMS "heap/mappings", ANY, 1},
    {PROGRAMS "heap/last_reference", ANY, 1},
    {PROGRAMS "heap/futures", ANY, 2},
    {PROGRAMS "heap/recycled", ANY, 1},
    {PROGRAMS "serial/waits spin", SERIAL, 1},
    {PROGRAMS "serial/waits lock", SERIAL, 1},
    {PROGRAMS "serial/waits nap", SERIAL, 1},
    {PROGRAMS "serial/waits timed", SERIAL, 1},
    {PROGRAMS "serial/waits futex", SERIAL, 1},
    {PROGRAMS "serial/waits pipe", SERIAL, 1},
    {PROGRAMS "bugs/early_post", SERIAL, 1},
    {PROGRAMS "bugs/lock_cycle", ANY, 1},
    {PROGRAMS "bugs/stolen_item", ANY, 1},
    {PROGRAMS "sync/mutexes", ANY, 1},
    {PROGRAMS "sync/robust", ANY, 1},
    {PROGRAMS "sync/spin", ANY, 1},
    {PROGRAMS "sync/rwlock", ANY, 1},
    {PROGRAMS "sync/barrier", ANY, 1},
    {PROGRAMS "sync/semaphore", ANY, 1},
    {PROGRAMS "sync/condition", ANY, 1},
    {PROGRAMS "sync/once", ANY, 1},
    {PROGRAMS "sync/life", ANY, 1},
    {PROGRAMS "sync/cancel", ANY, 1},
    {PROGRAMS "sync/c11", ANY, 1},
    {PROGRAMS "sync/pool futures", ANY, 1},
    {PROGRAMS "sync/pool polling", ANY, 1},
    {PROGRAMS "sync/pool statics", ANY, 1},
    {PROGRAMS "sync/pool phases", ANY, 1},
    {PROGRAMS "sync/pool ownership", ANY, 1},
    {PROGRAMS "inputs/values clocks", ANY, 1},
    {PROGRAMS "inputs/values generators", ANY, 1},
    {PROGRAMS "inputs/values entropy", ANY, 1},
    {PROGRAMS "inputs/values ids", ANY, 1},
    {PROGRAMS "inputs/pipes letters", ANY, 1},
    {PROGRAMS "inputs/pipes datagrams", ANY, 1},
    {PROGRAMS "inputs/pipes flood", ANY, 1},
    {PROGRAMS "inputs/pipes counters", ANY, 1},
    {PROGRAMS "inputs/pipes cancelled", ANY, 1},
    {PROGRAMS "inputs/printing mixed", PARALLEL, 1},
    {PROGRAMS "inputs/printing exiting", PARALLEL, 1},
    {PROGRAMS "core/nested", ANY, 1},
    {PROGRAMS "core/operations", ANY, 1},
    {PROGRAMS "core/flaky", ANY, 1},
    {PROGRAMS "core/forks", ANY, 1},
    {PROGRAMS "core/endings return", ANY, 1},
    {PROGRAMS "core/endings _exit", ANY, 1},
    {PROGRAMS "core/endings exec", ANY, 1},
    {PROGRAMS "core/endings segv", ANY, 1},
    {PROGRAMS "core/stuck cycle", ANY, 1},
    {PROGRAMS "core/stuck livelock", ANY, 1},
};
enum { SUBJECTS = sizeof subjects / sizeof *subjects };

const struct subject *subjects_list(size_t *count) {
  *count = SUBJECTS;
  return subjects;
}

static const char *source_of(const struct subject *subject) {
  const size_t length = strlen(INSTRUMENTED);
  return strncmp(subject->command, INSTRUMENTED, length) == 0 ? subject->command + length : NULL;
}

char *subjects_program(const struct subject *subject) {
  if (source_of(subject)) return format_text("./instrumented-%td", subject - subjects);
  return format_text("%s/%.*s", SOAK_BUILD_DIR, (int)strcspn(subject->command, " "),
                     subject->command);
}

/* Shows a command's output to `take`, a line at a time. */
static bool read_lines(const char *command, void (*take)(const char *line, void *context),
                       void *context) {
  FILE *pipe = popen(command, "re"); /* NOLINT(cert-env33-c): the words are ours, and quoted */
  for (char line[4096]; pipe && fgets(line, sizeof line, pipe);) take(line, context);
  return pipe && pclose(pipe) == 0;
}

static VECTOR(char *) entries;

static void take_entry(const char *line, void *unused) {
  (void)unused;
  *VECTOR_ADD(&entries) = format_text("%.*s", (int)strcspn(line, " "), line);
}

char *subjects_entry(uint64_t random) {
  return entries.items[random % entries.count];
}

static void copy_line(const char *line, void *file) {
  fputs(line, file);
}

static char *generate(uint64_t seed) {
  char *source = format_text("generated-%" PRIu64 ".c", seed);
  char *command =
      format_text("%s %" PRIu64, shell_word(SOAK_BUILD_DIR "/" PROGRAMS "rrcc/generate"), seed);
  FILE *file = fopen(source, "we");
  if (file) read_lines(command, copy_line, file);
  if (file) fclose(file);
  free(command);
  return source;
}

static bool instrument(const struct subject *subject, uint64_t seed) {
  const char *path = source_of(subject);
  char *source = strncmp(subject->command, GENERATED, strlen(GENERATED)) == 0
                     ? generate(seed * SUBJECTS + (uint64_t)(subject - subjects))
                     : format_text("%s/%.*s", SOAK_SOURCE_DIR, (int)strcspn(path, " "), path);
  char *program = subjects_program(subject);
  char *argv[] = {SOAK_BUILD_DIR "/bin/rrcc",
                  "-O2",
                  "-pthread",
                  "-D_GNU_SOURCE",
                  "-I" SOAK_SOURCE_DIR "/" PROGRAMS,
                  source,
                  "-o",
                  program,
                  NULL};
  const bool built = command_run(argv, 0, "build.err").status == 0;
  free(source);
  free(program);
  return built;
}

bool subjects_build(uint64_t seed) {
  for (const struct subject *subject = subjects; subject < subjects + SUBJECTS; subject++)
    if (source_of(subject) && !instrument(subject, seed)) return false;
  return read_lines(format_text("%s --list", shell_word(SOAK_BUILD_DIR "/bin/rrdemo")), take_entry,
                    NULL);
}

/* Finding the subjects' programs, and building those that need rrcc. */
#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "soak/soak.h"
#include "support/memory.h"
#include "support/text.h"

#define SOURCES SOAK_SOURCE_DIR "/tests/programs/"
#define BUILT SOAK_BUILD_DIR "/tests/programs/"

enum { TRIALS_FOR_A_BUILD = 150 }; /* after which there is a new random program */

/* Shows a command's output to `take`, a line at a time. */
static bool read_lines(const char *program, const char *argument,
                       void (*take)(const char *line, void *context), void *context) {
  char *command = shell_command((char *[]){(char *)program, (char *)argument, NULL});
  FILE *pipe = popen(command, "re"); /* NOLINT(cert-env33-c): the words are ours, and quoted */
  for (char line[4096]; pipe && fgets(line, sizeof line, pipe);) take(line, context);
  free(command);
  return pipe && pclose(pipe) == 0;
}

static VECTOR(char *) entries;

static void take_entry(const char *line, void *unused) {
  (void)unused;
  *VECTOR_ADD(&entries) = format_text("%.*s", (int)strcspn(line, " "), line);
}

char *programs_entry(uint64_t random) {
  if (!entries.count && !read_lines(TOOL(RRDEMO), "--list", take_entry, NULL)) abort();
  return entries.items[random % entries.count];
}

static void copy_line(const char *line, void *file) {
  fputs(line, file);
}

static void generate(const char *source, uint64_t seed) {
  char *number = format_text("%" PRIu64, seed);
  FILE *file = fopen(source, "we");
  if (file) read_lines(BUILT "rrcc/generate", number, copy_line, file);
  if (file) fclose(file);
  free(number);
}

/* Another worker may be building the same, so it gets its name only once it is whole. */
static bool instrument(char *source, const char *program, bool with_clang, const char *errors) {
  char *argv[] = {"env",
                  with_clang ? "LIBRR_CC=clang" : "LIBRR_CC=gcc",
                  strstr(source, ".cpp") ? TOOL("rrc++") : TOOL("rrcc"),
                  "-O2",
                  "-pthread",
                  "-D_GNU_SOURCE",
                  "-I" SOURCES,
                  source,
                  "-o",
                  "built",
                  NULL};
  if (command_run(argv, 0, NULL, errors).status) return false;
  link("built", program);
  return remove("built") == 0;
}

char *programs_provide(const char *name, uint64_t trial, const char *errors) {
  if (strcmp(name, RRDEMO) == 0) return copy_text(TOOL(RRDEMO));
  if (!strchr(name, '.')) return format_text(BUILT "%s", name);

  const bool random = strcmp(name, GENERATED) == 0;
  const uint64_t build = random ? trial / TRIALS_FOR_A_BUILD : trial / TRIALS_FOR_A_SEED;
  char *program = format_text("../%s-%" PRIu64, basename(name), build);
  if (access(program, X_OK) == 0) return program;
  char *source = random ? copy_text(GENERATED) : format_text(SOURCES "%s", name);
  if (random) generate(source, build);
  if (!instrument(source, program, build % 2, errors)) {
    free(program);
    program = NULL;
  }
  free(source);
  return program;
}

static bool is_listed(const char *name) {
  const size_t length = strcspn(name, ".");
  for (const struct subject *subject = subjects; subject->command; subject++)
    if (strcspn(subject->command, ". ") == length && !strncmp(subject->command, name, length))
      return true;
  return false;
}

char *programs_find_unlisted(void) {
  glob_t files;
  char *unlisted = NULL;
  if (glob(SOURCES "{,*/}*.{c,cpp}", GLOB_BRACE, NULL, &files) != 0) return NULL;
  for (size_t i = 0; i < files.gl_pathc && !unlisted; i++)
    if (!is_listed(files.gl_pathv[i] + strlen(SOURCES))) unlisted = copy_text(files.gl_pathv[i]);
  globfree(&files);
  return unlisted;
}

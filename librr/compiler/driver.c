#include "compiler/driver.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "compiler/flags.h"
#include "support/cli.h"

enum { STATUS_REFUSED = 1, STATUS_CANNOT_RUN = 126 };

/* Anything else belongs to the compiler, --help with other arguments too. */
static bool is_for_us(int argc, char **argv) {
  return argc == 2 &&
         (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") ||
          !strcmp(argv[1], "--print-man-page") || !strcmp(argv[1], "--print-completion"));
}

/* Build tools take the first version that they see for the compiler's, so ours comes last. This
 * returns only in a child, which goes on to become the compiler. */
static void append_our_version(const struct driver *driver) {
  const pid_t child = fork();
  if (child <= 0) return;
  int status = 0;
  waitpid(child, &status, 0);
  printf("%s (librr) " LIBRR_VERSION "\n", driver->name);
  exit(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_CANNOT_RUN);
}

static int compile(const struct driver *driver, char **arguments, struct error *error) {
  struct request request;
  if (!request_read(arguments, &request, error)) return STATUS_REFUSED;
  if (request.rival) {
    fail(error,
         "-fsanitize=%s cannot be combined with %s: %s. Leave the flag out; rrcheck finds races "
         "and rrexplore heap faults",
         request.rival, driver->name,
         strcmp(request.rival, "thread") == 0
             ? "librr takes the place of ThreadSanitizer behind the compiler's hooks"
             : "the compiler instruments for only one of the two, and each replaces the allocator");
    return STATUS_REFUSED;
  }
  struct compiler compiler;
  const int status = compiler_find(driver->variable, driver->fallback, &compiler, error);
  if (status) return status;
  if (!flags_add(&compiler, &request, arguments, error)) return STATUS_REFUSED;
  *VECTOR_ADD(&compiler.command.list) = NULL;

  if (arguments[0] && !arguments[1] && strcmp(arguments[0], "--version") == 0)
    append_our_version(driver);
  char **command = compiler.command.list.items;
  execv(command[0], command);
  fail(error, "cannot run %s: %s", command[0], strerror(errno));
  return STATUS_CANNOT_RUN;
}

int driver_run(const struct driver *driver, int argc, char **argv) {
  const struct cli tool = {
      .name = driver->name,
      .summary = driver->summary,
      .usage = CLI_LINES("[COMPILER OPTIONS] FILE..."),
      .description = format_text(
          "Stands in for %s, over gcc or clang, and takes the same options. Use it both to compile "
          "and to link. rrtrace then records the order of every plain and atomic access to memory, "
          "so data races replay too, while threads still run in parallel. Started directly, the "
          "program runs normally and needs nothing of librr.\n"
          "%s names the real compiler, and is %s by default. Link-time optimisation is turned off, "
          "and the address, thread, memory and leak sanitizers are refused. Accesses in inline "
          "assembly and in libraries that were built without %s stay unseen.",
          driver->fallback, driver->variable, driver->fallback, driver->name),
      .options = (const struct cli_option[]){{0}},
      .statuses = CLI_STATUSES(
          {"0", "The compiler succeeded."}, {"1", "It failed, or an option was refused."},
          {"126", "The real compiler cannot be used."}, {"127", "It was not found."}),
      .examples = CLI_EXAMPLES({driver->example, "Build one file, for rrtrace ./prog."},
                               {driver->make_example, "Build a project with Make."},
                               {driver->cmake_example, "Configure one with CMake, over clang."}),
      .see_also = "rrtrace rrreplay rrcheck rrexplore",
      .trouble_status = STATUS_REFUSED,
  };
  if (is_for_us(argc, argv)) cli_parse(&tool, argc, argv);
  struct error error;
  const int status = compile(driver, argv + 1, &error);
  cli_message(&tool, "%s", error.message);
  return status;
}

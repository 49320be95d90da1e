#include <errno.h>
#include <ftw.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"
#include "support/cli.h"

struct bench {
  const char *name, *title;
  void (*run)(void);
};

static VECTOR(struct bench) benches;
static uint64_t rounds = 5;
static bool list;
static unsigned misses;
static char *folder;

static const struct cli tool = {
    .name = "bench",
    .summary = "measure librr against its baselines",
    .usage = CLI_LINES("[OPTIONS] [NAME...]"),
    .description = "Runs the named benchmarks, or all of them.",
    .options = CLI_OPTIONS({0, "rounds", "N", "Take medians of N rounds; 5 by default.",
                            .number = &rounds, .minimum = 1, .maximum = 1000},
                           {0, "list", NULL, "List the benchmarks.", .flag = &list}),
    .statuses = CLI_STATUSES({"0", "Every figure is within its limit."}, {"1", "One is not."},
                             {"2", "Trouble."}),
    .examples = CLI_EXAMPLES({"bench --rounds 9 hooks", "Measure the hooks with care."}),
    .trouble_status = 2,
};

void bench_register(const char *name, const char *title, void (*run)(void)) {
  *VECTOR_ADD(&benches) = (struct bench){name, title, run};
}

size_t bench_rounds(void) {
  return rounds;
}

void bench_fail(const char *format, ...) {
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  cli_fail(&tool, "%s", text);
}

__attribute__((format(printf, 5, 0))) static void print_figure(double value, const char *bound,
                                                               double limit, bool met,
                                                               const char *format,
                                                               va_list arguments) {
  char label[256];
  vsnprintf(label, sizeof label, format, arguments);
  printf("  %-62s %12.*f", label, fabs(value) < 100 ? 2 : 0, value);
  if (bound) printf("   %s %.10g%s", bound, limit, met ? "" : "   MISSED");
  putchar('\n');
  misses += !met;
}

void figure(double value, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_figure(value, NULL, 0, true, format, arguments);
  va_end(arguments);
}

void figure_at_most(double limit, double value, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_figure(value, "at most", limit, value <= limit, format, arguments);
  va_end(arguments);
}

void figure_at_least(double limit, double value, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_figure(value, "at least", limit, value >= limit, format, arguments);
  va_end(arguments);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

static void remove_folder(void) {
  enum { OPEN_FOLDERS = 16 };
  nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void run(const struct bench *bench) {
  printf("%s: %s\n", bench->name, bench->title);
  if (!list) bench->run();
}

static const struct bench *find(const char *name) {
  for (size_t i = 0; i < benches.count; i++)
    if (strcmp(benches.items[i].name, name) == 0) return &benches.items[i];
  cli_usage_error(&tool, "there is no benchmark %s; --list names them", name);
}

int main(int argc, char **argv) {
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  setvbuf(stdout, NULL, _IOLBF, 0);
  folder = format_text("%s/librr-bench-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : P_tmpdir);
  if (!mkdtemp(folder) || chdir(folder) != 0) bench_fail("%s: %s", folder, strerror(errno));
  atexit(remove_folder);
  for (int i = 0; i < arguments.operand_count; i++) run(find(arguments.operands[i]));
  for (size_t i = 0; !arguments.operand_count && i < benches.count; i++) run(&benches.items[i]);
  if (misses) printf("%u figures missed their limits\n", misses);
  return cli_finish(&tool, misses > 0);
}

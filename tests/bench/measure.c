#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/bench.h"
#include "harness/cores.h"
#include "support/clock.h"
#include "support/text.h"
#include "trace/cursor.h"

static const char errors_file[] = "bench.err", output_file[] = "bench.out";

const char *bench_built(const char *path) {
  return format_text("%s/%s", BENCH_BUILD_DIR, path);
}

const char *bench_tool(const char *name) {
  return format_text("%s/bin/%s", BENCH_BUILD_DIR, name);
}

const char *bench_program(const char *name) {
  return format_text("%s/tests/programs/%s", BENCH_BUILD_DIR, name);
}

const char *bench_source(const char *path) {
  return format_text("%s/%s", BENCH_SOURCE_DIR, path);
}

double bench_file_size(const char *path) {
  struct stat status;
  if (stat(path, &status) != 0) bench_fail("%s was not written", path);
  return (double)status.st_size;
}

double bench_trace_events(const char *path) {
  struct error error;
  struct trace *trace = trace_open(path, &error);
  if (!trace) bench_fail("%s", error.message);
  uint64_t events = 0;
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    while (cursor_next(cursor, &error) == NEXT_FOUND)
      events += event_is_numbered(cursor->event.kind) ? cursor->event.count : 0;
    cursor_close(cursor);
  }
  trace_close(trace);
  return (double)events;
}

static char *read_text(const char *path) {
  const size_t size = (size_t)bench_file_size(path);
  char *text = allocate(size + 1, 1);
  FILE *file = fopen(path, "re");
  if (!file || fread(text, 1, size, file) != size) bench_fail("cannot read %s", path);
  fclose(file);
  return text;
}

static _Noreturn void become(const struct contender *contender) {
  const int writing = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC;
  dup2(open(contender->input ? contender->input : "/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(open(contender->output ? contender->output : "/dev/null", writing, 0600), STDOUT_FILENO);
  dup2(open(errors_file, writing, 0600), STDERR_FILENO);
  keep_cores(contender->cores);
  for (const char *const *entry = contender->env; entry && *entry; entry++) putenv((char *)*entry);
  execvp(contender->argv[0], (char *const *)contender->argv);
  perror(contender->argv[0]);
  _exit(127);
}

static double seconds_of(struct timeval time) {
  return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

void bench_run_once(struct contender *contender) {
  const uint64_t started = clock_now();
  const pid_t child = fork();
  if (child == 0) become(contender);
  int status = 0;
  struct rusage usage;
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) bench_fail("cannot start a process");
  contender->seconds = (double)(clock_now() - started) / SECOND;
  contender->cpu_seconds = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
  contender->peak_bytes = (double)usage.ru_maxrss * 1024;
  contender->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  if (!contender->status || contender->may_fail) return;
  fputs(read_text(errors_file), stderr);
  bench_fail("status %d from %s", contender->status, shell_command((char *const *)contender->argv));
}

char *bench_output(const char *const *argv) {
  bench_run_once(&(struct contender){.argv = argv, .output = output_file});
  return read_text(output_file);
}

static int ascending(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

double median(double *values, size_t count) {
  qsort(values, count, sizeof *values, ascending);
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

double geometric_mean(const double *values, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; i++) sum += log(values[i]);
  return exp(sum / (double)count);
}

void bench_race(struct contender *contenders, size_t count) {
  const size_t rounds = bench_rounds(), samples = count * rounds;
  double *wall = allocate(3 * samples, sizeof *wall), *cpu = wall + samples, *peak = cpu + samples;
  for (size_t round = 0; round < rounds; round++) {
    for (size_t i = 0; i < count; i++) {
      bench_run_once(&contenders[i]);
      wall[i * rounds + round] = contenders[i].seconds;
      cpu[i * rounds + round] = contenders[i].cpu_seconds;
      peak[i * rounds + round] = contenders[i].peak_bytes;
    }
  }
  for (size_t i = 0; i < count; i++) {
    contenders[i].seconds = median(wall + i * rounds, rounds);
    contenders[i].cpu_seconds = median(cpu + i * rounds, rounds);
    contenders[i].peak_bytes = median(peak + i * rounds, rounds);
  }
  free(wall);
}

#include <errno.h>
#include <ftw.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "soak/soak.h"
#include "support/atomics.h"
#include "support/cli.h"
#include "support/clock.h"

static uint64_t replays = 100000, seed, jobs = 2, each = 20;
static double seconds;
static const char *only;
static bool seeded;

static const struct cli tool = {
    .name = "soak",
    .summary = "record and replay the test programs until something goes wrong, or enough is right",
    .usage = CLI_LINES("[OPTIONS]"),
    .description =
        "Each trial picks a program, a way to record or a search, 1 to 64 threads and one or two "
        "cores. Every replay must give the recorded output and status, and rrdiff must "
        "find the recording of a replay equal. Some replays run under rrcheck. Busy loops load the "
        "cores for one second "
        "in four.",
    .options = CLI_OPTIONS(
        {0, "replays", "N", "Stop after N replays; 100000 by default.", .number = &replays},
        {0, "time", "S", "Or after S seconds.", .seconds = &seconds},
        {0, "each", "N", "Replay a recording up to N times, fewer if it is slow; 20 by default.",
         .number = &each, .minimum = 2},
        {0, "seed", "N", "Seed the choice of trials.", .number = &seed, .given = &seeded},
        {0, "jobs", "N", "Run N trials at a time; 2 by default.", .number = &jobs, .minimum = 1},
        {0, "only", "TEXT", "Take only the commands that contain TEXT.", .text = &only}),
    .statuses = CLI_STATUSES({"0", "All was well."}, {"1", "A trial failed."}, {"2", "Trouble."}),
    .examples = CLI_EXAMPLES({"soak --time 60 --only medley", "A minute of random programs."}),
    .trouble_status = 2,
};

struct shared {
  struct tally tally;
  uint64_t trials;
};

static pid_t start_child(void) {
  const pid_t child = fork();
  if (child < 0) cli_fail(&tool, "cannot start a process: %s", strerror(errno));
  if (child == 0) prctl(PR_SET_PDEATHSIG, SIGKILL);
  return child;
}

static void load_a_core(void) {
  for (;;)
    if (clock_now() / SECOND % 4) nap(50 * MILLISECOND);
}

static void work(struct shared *shared, uint32_t worker) {
  const char *folder = format_text("worker-%" PRIu32, worker);
  if (mkdir(folder, 0700) != 0 || chdir(folder) != 0)
    cli_fail(&tool, "%s: %s", folder, strerror(errno));
  const uint64_t end = seconds > 0 ? clock_now() + (uint64_t)(seconds * SECOND) : UINT64_MAX;
  while (load_relaxed(&shared->tally.replays) < replays && clock_now() < end)
    trial_run(seed * TRIALS_FOR_A_SEED + fetch_add(&shared->trials, 1), only, each, &shared->tally);
  exit(0);
}

static void check_subjects(void) {
  const char *unlisted = programs_find_unlisted();
  if (unlisted) cli_fail(&tool, "%s is missing from tests/soak/subjects.c", unlisted);
  for (const struct subject *subject = subjects; subject->command; subject++)
    if (subject->weight && (!only || strstr(subject->command, only))) return;
  cli_usage_error(&tool, "no command contains %s", only);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
  (void)status, (void)type, (void)place;
  return remove(path);
}

int main(int argc, char **argv) {
  cli_parse(&tool, argc, argv);
  check_subjects();
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (!seeded) seed = clock_now() % 1000000;
  char *folder =
      format_text("%s/librr-soak-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : P_tmpdir);
  struct shared *shared =
      mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED || !mkdtemp(folder) || chdir(folder) != 0)
    cli_fail(&tool, "%s: %s", folder, strerror(errno));

  for (long i = sysconf(_SC_NPROCESSORS_ONLN); i > 0; i--)
    if (start_child() == 0) load_a_core();
  for (uint32_t i = 0; i < jobs; i++)
    if (start_child() == 0) work(shared, i);
  for (uint32_t i = 0; i < jobs; i++) {
    int status = 0;
    shared->tally.failures += wait(&status) < 0 || status != 0;
  }
  const struct tally *tally = &shared->tally;
  printf("soak: seed %" PRIu64 ", %" PRIu64 " recordings, %" PRIu64 " replays, %" PRIu64
         " failures%s%s\n",
         seed, tally->recordings, tally->replays, tally->failures,
         tally->failures ? "; their traces are in " : "", tally->failures ? folder : "");
  if (!tally->failures) nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
  return cli_finish(&tool, tally->failures > 0);
}

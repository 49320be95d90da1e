/* Values that differ from run to run. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <time.h>

#include "inputs/cases.h"

static void *read_clocks(void *unused) {
  const clockid_t ids[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME,
                           CLOCK_THREAD_CPUTIME_ID};
  struct timespec now;
  for (size_t i = 0; i < sizeof ids / sizeof *ids; i++) {
    assert(clock_gettime(ids[i], &now) == 0);
    printf("%ld.%09ld\n", now.tv_sec, now.tv_nsec);
  }
  assert(clock_gettime(12345, &now) == -1);
  struct timeval day;
  struct rusage usage;
  struct tms used;
  gettimeofday(&day, NULL);
  getrusage(RUSAGE_SELF, &usage);
  timespec_get(&now, TIME_UTC);
  assert(labs(time(NULL) - day.tv_sec) < 60);
  printf("%ld %ld %ld %ld %ld\n", day.tv_usec, now.tv_nsec, clock(), times(&used), usage.ru_minflt);
  return unused;
}

static void clocks(void) {
  run_threads(3, read_clocks);
  struct timeval now;
  struct rusage usage;
  assert(syscall(SYS_gettimeofday, &now, NULL) == 0);
  assert(syscall(SYS_getrusage, RUSAGE_SELF, &usage) == 0);
  printf("%ld %ld\n", now.tv_usec, usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

static void *draw(void *thread) {
  for (int i = 0; i < 20; i++, dawdle())
    printf("%ld: %d %ld %f\n", (long)thread, rand(), random(), drand48());
  return NULL;
}

static void generators(void) {
  srand(7);
  srand48(7);
  run_threads(3, draw);
}

static void entropy(void) {
  uint64_t words[6] = {0};
  assert(getrandom(&words[0], sizeof *words, 0) == sizeof *words);
  assert(getentropy(&words[1], sizeof *words) == 0);
  assert(syscall(SYS_getrandom, &words[2], sizeof *words, 0) == sizeof *words);
  assert(read(open("/dev/urandom", O_RDONLY), &words[3], sizeof *words) == sizeof *words);
  assert(fread(&words[4], sizeof *words, 1, fopen("/dev/random", "rb")) == 1);
  for (int i = 0; i < 5; i++) printf("%lx\n", words[i]);
  printf("%u %u\n", arc4random(), arc4random_uniform(1000000));
}

/* It leaves them behind, so a replay finds their names taken. */
static void temporary(void) {
  char file[] = "fileXXXXXX.txt", folder[] = "folderXXXXXX", text[4] = "";
  const int descriptor = mkstemps(file, 4);
  assert(write(descriptor, "abc", 3) == 3 && pread(descriptor, text, 3, 0) == 3);
  assert(lseek(descriptor, 0, SEEK_END) == 3 && mkdtemp(folder) && access(folder, W_OK) == 0);
  printf("%s %s %s\n", file, folder, text);
}

static void *make_folder(void *thread) {
  dawdle();
  const int result = mkdir("results", 0700);
  printf("%ld: %d\n", (long)thread, result ? errno : 0);
  return NULL;
}

/* A replay finds the folder already there. */
static void folders(void) {
  struct stat status;
  printf("%d %d %d\n", getpid(), stat("results", &status), access("results", F_OK));
  run_threads(3, make_folder);
  assert(stat("results", &status) == 0);
}

static void bad_paths(void) {
  const char *volatile nowhere = (const char *)8;
  struct stat status;
  printf("%d\n", getpid());
  assert(access(nowhere, F_OK) == -1 && errno == EFAULT);
  assert(stat(nowhere, &status) == -1 && errno == EFAULT);
  assert(open(nowhere, O_RDONLY) == -1 && errno == EFAULT);
}

static void *use_ids(void *unused) {
  const pid_t process = getpid(), thread = (pid_t)syscall(SYS_gettid);
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/task/%d/stat", process, thread);
  FILE *file = fopen(path, "r");
  char line[32];
  assert(file && fgets(line, sizeof line, file) && strtol(line, NULL, 10) == gettid());
  assert(access(path, R_OK) == 0 && fclose(file) == 0);
  assert(kill(process, 0) == 0 && tgkill(process, thread, 0) == 0 && kill(getppid(), 0) == 0);
  printf("%d %d %d\n", process, thread, getppid());
  return unused;
}

static void ids(void) {
  run_threads(2, use_ids);
  fflush(stdout);
  const pid_t parent = getpid(), child = fork();
  if (child == 0) _exit(getppid() == parent ? 7 : 1);
  int status = 0;
  assert(waitpid(child, &status, 0) == child && WEXITSTATUS(status) == 7);
  printf("%d\n", child);
}

static void processors(void) {
  cpu_set_t allowed;
  assert(sched_getaffinity(getpid(), sizeof allowed, &allowed) == 0);
  printf("%d %ld %d\n", CPU_COUNT(&allowed), sysconf(_SC_NPROCESSORS_ONLN), get_nprocs());
}

MAIN(CASE(clocks), CASE(generators), CASE(entropy), CASE(temporary), CASE(folders), CASE(bad_paths),
     CASE(ids), CASE(processors))

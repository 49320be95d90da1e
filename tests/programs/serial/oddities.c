/* Programs about which a search has something special to say.
 * usage: oddities NAME */
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static atomic_int never;
static int first;

static void *claim(void *name) {
  pthread_mutex_lock(&mutex);
  if (!first) first = (int)(long)name;
  pthread_mutex_unlock(&mutex);
  return NULL;
}

/* Returns 1 or 2. */
static int race(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, claim, (void *)2);
  claim((void *)1);
  pthread_join(thread, NULL);
  return first;
}

static int alone(void) {
  return 0;
}

static int always_fails(void) {
  race();
  return 3;
}

/* It counts its runs in a file, and takes the lock more often each time. */
static int remembers(void) {
  FILE *file = fopen("runs", "a");
  if (!file) return 2;
  fputc('.', file);
  for (long extra = ftell(file) % 3; extra; extra--) claim((void *)1);
  fclose(file);
  race();
  return 0;
}

static int needs_input(void) {
  char word[16] = "";
  if (!fgets(word, sizeof word, stdin) || strcmp(word, "go\n") != 0) return 9;
  printf("thread %d came first\n", race());
  return first - 1;
}

static void *spin(void *unused) {
  while (!never) continue;
  return unused;
}

static void *yield(void *unused) {
  while (!never) sched_yield();
  return unused;
}

static void *hang(void *unused) {
  int ends[2];
  char byte = 0;
  return pipe(ends) == 0 && read(ends[0], &byte, 1) ? unused : NULL;
}

static int join(void *(*routine)(void *)) {
  pthread_t thread;
  pthread_create(&thread, NULL, routine, NULL);
  return pthread_join(thread, NULL);
}

static int spins(void) {
  return join(spin);
}

static int yields(void) {
  return join(yield);
}

static int hangs(void) {
  return join(hang);
}

static void *sleep_a_day(void *unused) {
  sleep(24 * 3600);
  return unused;
}

static int sleeps(void) {
  const time_t start = time(NULL);
  join(sleep_a_day);
  printf("%ld hours\n", (long)(time(NULL) - start) / 3600);
  return 0;
}

static void *bark(void *unused) {
  sleep(60);
  _exit(7);
  return unused;
}

static int watchdog(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, bark, NULL);
  race();
  return 0;
}

static atomic_int handled, is_up;

static void count_signal(int signal) {
  (void)signal;
  handled++;
}

static void *come_up(void *unused) {
  is_up = 1;
  return unused;
}

static void spin_for_a_thread(void) {
  pthread_t thread;
  is_up = 0;
  pthread_create(&thread, NULL, come_up, NULL);
  while (!is_up) continue;
  pthread_join(thread, NULL);
}

static int handles_urgent(void) {
  if (signal(SIGURG, count_signal) != SIG_DFL) return 3;
  spin_for_a_thread();
  raise(SIGURG);
  signal(SIGURG, SIG_DFL);
  spin_for_a_thread();
  raise(SIGURG);
  return handled != 1;
}

static int waits_with_handler(void) {
  static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
  signal(SIGUSR1, count_signal);
  pthread_mutex_lock(&mutex);
  return pthread_cond_wait(&condition, &mutex);
}

static int cores(void) {
  cpu_set_t allowed;
  sched_getaffinity(0, sizeof allowed, &allowed);
  printf("%d\n", CPU_COUNT(&allowed));
  return 0;
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    int (*run)(void);
  } cases[] = {{"alone", alone},
               {"always_fails", always_fails},
               {"remembers", remembers},
               {"needs_input", needs_input},
               {"spins", spins},
               {"yields", yields},
               {"hangs", hangs},
               {"sleeps", sleeps},
               {"watchdog", watchdog},
               {"cores", cores},
               {"handles_urgent", handles_urgent},
               {"waits_with_handler", waits_with_handler}};
  for (size_t i = 0; argc > 1 && i < sizeof cases / sizeof *cases; i++)
    if (strcmp(cases[i].name, argv[1]) == 0) return cases[i].run();
  return 2;
}

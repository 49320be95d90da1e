/* Threads that meet in the kernel: at locks, queues, semaphores, names and the ends of files. */
#include <errno.h>
#include <mqueue.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/timerfd.h>

#include "inputs/cases.h"

enum { THREADS = 4, ROUNDS = 12 };

static int shared;
static void (*round_of)(long thread, int round);
static uint64_t guarded; /* by the lock under test */

static void *play_rounds(void *thread) {
  for (int round = 0; round < ROUNDS; round++) dawdle(), round_of((long)thread, round);
  return NULL;
}

static void play(void (*each)(long thread, int round)) {
  round_of = each;
  run_threads(THREADS, play_rounds);
  printf("%lx\n", guarded);
}

static void use_guarded(long thread) {
  const uint64_t before = guarded;
  dawdle();
  guarded = mix(before, (uint64_t)thread);
}

static void lock_file(long thread, int round) {
  const int file = open("lock", O_RDWR | O_CREAT, 0600);
  if (round % 3 == 0) assert(flock(file, LOCK_SH) == 0);
  if (flock(file, LOCK_EX | (round % 2 ? LOCK_NB : 0)) == 0) use_guarded(thread);
  if (round % 4 == 0) assert(flock(file, LOCK_UN) == 0);
  close(file);
}

static void file_locks(void) {
  play(lock_file);
}

static void lock_range(long thread, int round) {
  const int file = open("lock", O_RDWR | O_CREAT, 0600);
  if (fcntl(file, round % 2 ? F_OFD_SETLK : F_OFD_SETLKW, &(struct flock){.l_type = F_WRLCK}) == 0)
    use_guarded(thread);
  close(file);
}

static void range_locks(void) {
  play(lock_range);
}

static void take_semaphore(long thread, int round) {
  struct sembuf down = {0, -1, round % 3 ? 0 : IPC_NOWAIT};
  if (semtimedop(shared, &down, 1, round % 2 ? &(struct timespec){0, 30000} : NULL) != 0) return;
  use_guarded(thread);
  assert(semop(shared, &(struct sembuf){0, 1, 0}, 1) == 0);
}

static void semaphores(void) {
  shared = semget(IPC_PRIVATE, 1, 0600);
  assert(semctl(shared, 0, SETVAL, 1) == 0);
  play(take_semaphore);
  semctl(shared, 0, IPC_RMID);
}

static void *await_zero(void *unused) {
  printf("%d\n", semop(shared, &(struct sembuf){0, 0, 0}, 1));
  return unused;
}

/* The wait is over at once, but its thread runs on only when the value is 1 again. */
static void passing_zero(void) {
  pthread_t waiter;
  shared = semget(IPC_PRIVATE, 1, 0600);
  assert(semctl(shared, 0, SETVAL, 1) == 0);
  pthread_create(&waiter, NULL, await_zero, NULL);
  while (access_unseen("recording") == 0 && !semctl(shared, 0, GETZCNT)) usleep(1000);
  assert(semop(shared, &(struct sembuf){0, -1, 0}, 1) == 0);
  assert(semop(shared, &(struct sembuf){0, 1, 0}, 1) == 0);
  pthread_join(waiter, NULL);
  semctl(shared, 0, IPC_RMID);
  printf("%d\n", getpid());
}

/* A message points to what its sender has written. */
static long *new_parcel(long thread, int round) {
  long *parcel = malloc(sizeof *parcel);
  *parcel = thread * 100 + round;
  return parcel;
}

static void open_parcel(long thread, long *parcel, long detail) {
  printf("%ld got %ld %ld\n", thread, *parcel, detail);
  free(parcel);
}

static void pass_letter(long thread, int round) {
  long *parcel = thread % 2 ? new_parcel(thread, round) : NULL;
  if (parcel) {
    assert(mq_send(shared, (char *)&parcel, sizeof parcel, (unsigned)round % 3) == 0);
    return;
  }
  unsigned priority = 0;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (mq_timedreceive(shared, (char *)&parcel, sizeof parcel, &priority, &now) < 0) {
    assert(errno == ETIMEDOUT);
    assert(mq_receive(shared, (char *)&parcel, sizeof parcel, &priority) == sizeof parcel);
  }
  struct mq_attr state;
  assert(mq_getattr(shared, &state) == 0);
  open_parcel(thread, parcel, state.mq_curmsgs * 10 + priority);
}

static void posix_queue(void) {
  char name[32];
  snprintf(name, sizeof name, "/librr-test-%d", getpid());
  shared = mq_open(name, O_RDWR | O_CREAT, 0600,
                   &(struct mq_attr){.mq_maxmsg = 2, .mq_msgsize = sizeof(long *)});
  assert(shared >= 0);
  mq_unlink(name);
  play(pass_letter);
}

static void pass_message(long thread, int round) {
  struct {
    long type, *parcel;
  } message = {1 + round, thread % 2 ? new_parcel(thread, round) : NULL};
  if (message.parcel) {
    assert(msgsnd(shared, &message, sizeof message.parcel, 0) == 0);
    return;
  }
  if (msgrcv(shared, &message, sizeof message.parcel, 0, IPC_NOWAIT) < 0) {
    assert(errno == ENOMSG);
    assert(msgrcv(shared, &message, sizeof message.parcel, 0, 0) == sizeof message.parcel);
  }
  open_parcel(thread, message.parcel, message.type);
}

static void system_v_queue(void) {
  shared = msgget(IPC_PRIVATE, 0600);
  play(pass_message);
  msgctl(shared, IPC_RMID, NULL);
}

/* Whoever renames a job has it. The last one is left for a replay to find. */
static void claim_job(long thread, int round) {
  char job[16], mine[16];
  snprintf(job, sizeof job, "job%d", round);
  snprintf(mine, sizeof mine, "mine%ld", thread);
  if (rename(job, mine) == 0) printf("%ld has %s %d\n", thread, job, unlink(mine));
  snprintf(job, sizeof job, "spare%d", round);
  if (symlink(mine, job) == 0) printf("%ld made %s\n", thread, job);
}

static void names(void) {
  for (int round = 0; round < ROUNDS; round++) {
    char name[16];
    snprintf(name, sizeof name, "job%d", round);
    close(creat(name, 0600));
    snprintf(name, sizeof name, "spare%d", round);
    printf("%d", remove(name));
  }
  play(claim_job);
}

static void add_to_log(long thread, int round) {
  struct stat status;
  assert(write(shared, "line", (size_t)thread + 1) > 0 && fstat(shared, &status) == 0);
  printf("%ld\n", round % 2 ? status.st_size : lseek(shared, 0, SEEK_CUR));
}

static void growing_file(void) {
  shared = open("log", O_WRONLY | O_CREAT | O_APPEND, 0600);
  play(add_to_log);
}

static void timers(void) {
  const struct itimerspec hour = {.it_value = {3600, 0}};
  struct itimerspec left[3];
  struct itimerval rest;
  timer_t timer = NULL;
  const int descriptor = timerfd_create(CLOCK_MONOTONIC, 0);
  timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_NONE}, &timer);
  timer_settime(timer, 0, &hour, NULL);
  timerfd_settime(descriptor, 0, &hour, NULL);
  alarm(3600);
  dawdle();
  assert(!timer_gettime(timer, &left[0]) && !timerfd_gettime(descriptor, &left[1]) &&
         !timerfd_settime(descriptor, 0, &hour, &left[2]) && !getitimer(ITIMER_REAL, &rest));
  for (int i = 0; i < 3; i++) printf("%ld ", left[i].it_value.tv_nsec);
  printf("%ld\n", rest.it_value.tv_usec);
}

static void *receive_for_ever(void *unused) {
  long message[2];
  msgrcv(shared, message, sizeof(long), 0, 0);
  return unused;
}

static void cancelled(void) {
  shared = msgget(IPC_PRIVATE, 0600);
  pthread_t thread;
  void *result = NULL;
  pthread_create(&thread, NULL, receive_for_ever, NULL);
  dawdle();
  pthread_cancel(thread);
  pthread_join(thread, &result);
  assert(result == PTHREAD_CANCELED);
  msgctl(shared, IPC_RMID, NULL);
  printf("%d\n", getpid());
}

MAIN(CASE(file_locks), CASE(range_locks), CASE(semaphores), CASE(passing_zero), CASE(posix_queue),
     CASE(system_v_queue), CASE(names), CASE(growing_file), CASE(timers), CASE(cancelled))

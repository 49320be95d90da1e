/* Threads send each other signals, which are taken in each of the ways to wait for one. */
#include <semaphore.h>

#include "sync.h"

enum { SENDS = 8 };
static pthread_t receiver;
static sigset_t queued;
static sem_t done;
static int last;

static void handle(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)context;
  last = info->si_value.sival_int;
  sem_post(&done);
}

static void *send_some(void *id) {
  for (int i = 0; i < SENDS; i++, dawdle())
    pthread_sigqueue(receiver, SIGRTMIN, (union sigval){.sival_int = (int)(long)id});
  return NULL;
}

static int receive(int way) {
  siginfo_t info;
  sigset_t none;
  sigemptyset(&none);
  int signal = 0, timeouts = 0;
  switch (way) {
    case 0: expect(sigwait(&queued, &signal) == 0 && signal == SIGRTMIN); return 0;
    case 1: expect(sigwaitinfo(&queued, &info) == SIGRTMIN); return info.si_value.sival_int;
    case 2:
      while (sigtimedwait(&queued, &info, &(struct timespec){.tv_nsec = 10000}) < 0) timeouts++;
      expect(info.si_pid == getpid());
      return info.si_value.sival_int + 10 * timeouts;
    default:
      expect(sigsuspend(&none) == -1 && errno == EINTR && sem_trywait(&done) == 0);
      return last;
  }
}

static void *end_pause(void *unused) {
  while (sem_trywait(&done) != 0) pthread_kill(receiver, SIGUSR2), usleep(2000);
  return unused;
}

static void ignore(int signal) {
  (void)signal;
}

int main(void) {
  sem_init(&done, 0, 0);
  const struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO};
  sigaction(SIGRTMIN, &action, NULL);
  sigaction(SIGUSR1, &action, NULL);
  expect(raise(SIGUSR1) == 0 && sem_trywait(&done) == 0);
  sigemptyset(&queued);
  sigaddset(&queued, SIGRTMIN);
  pthread_sigmask(SIG_BLOCK, &queued, NULL);
  receiver = pthread_self();
  const pthread_t senders[] = {start(send_some, 1), start(send_some, 2)};
  for (int i = 0; i < 2 * SENDS; i++) printf("%d\n", receive(i % 4));
  finish(senders[0]), finish(senders[1]);

  signal(SIGUSR2, ignore);
  const pthread_t waker = start(end_pause, 0);
  expect(pause() == -1 && errno == EINTR);
  sem_post(&done);
  finish(waker);
}

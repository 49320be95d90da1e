/* Threads send signals that the main thread reads from a signalfd. None may be left pending. */
#include <sys/signalfd.h>

#include "sync.h"

enum { SENDERS = 4 };

static void *send_own_signal(void *id) {
  dawdle();
  expect(kill(getpid(), SIGRTMIN + (int)(long)id) == 0);
  return NULL;
}

int main(void) {
  sigset_t signals;
  sigemptyset(&signals);
  for (int id = 0; id < SENDERS; id++) sigaddset(&signals, SIGRTMIN + id);
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
  const int descriptor = signalfd(-1, &signals, 0);
  pthread_t senders[SENDERS];
  for (int id = 0; id < SENDERS; id++) senders[id] = start(send_own_signal, id);
  for (int i = 0; i < SENDERS; i++) {
    struct signalfd_siginfo taken;
    expect(read(descriptor, &taken, sizeof taken) == sizeof taken);
    printf("%u from %u\n", taken.ssi_signo, taken.ssi_pid);
  }
  pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
  for (int id = 0; id < SENDERS; id++) finish(senders[id]);
}

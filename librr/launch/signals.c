#include "launch/signals.h"

#include <errno.h>
#include <signal.h>

static const int caught[] = {SIGINT,  SIGQUIT, SIGTERM, SIGHUP, SIGUSR1,
                             SIGUSR2, SIGCHLD, SIGPIPE, SIGXFSZ};
enum { CAUGHT = sizeof caught / sizeof *caught };

static struct sigaction inherited[CAUGHT];
static sigset_t inherited_mask;
static struct channel *volatile listener;
static volatile sig_atomic_t target, interruption;

static void handle(int signal, siginfo_t *info, void *context) {
  (void)context;
  const int error = errno;
  if (signal == SIGPIPE || signal == SIGXFSZ) return; /* the write fails, and is reported */
  if (signal != SIGCHLD) {
    if (signal != SIGUSR1 && signal != SIGUSR2) interruption = signal;
    /* The terminal has signalled the whole group, and so may the program have. */
    if (target && info->si_code != SI_KERNEL && info->si_pid != target) kill(target, signal);
  }
  if (listener) fetch_add(&listener->bell, 1);
  errno = error;
}

/* They stay blocked until there is a program to forward them to. */
void signals_catch(struct channel *channel) {
  static bool installed;
  sigset_t all;
  sigemptyset(&all);
  for (int i = 0; i < CAUGHT; i++) sigaddset(&all, caught[i]);
  sigprocmask(SIG_BLOCK, &all, installed ? NULL : &inherited_mask);
  listener = channel;
  const struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART};
  for (int i = 0; i < CAUGHT && !installed; i++) sigaction(caught[i], &action, &inherited[i]);
  installed = true;
}

void signals_forward_to(pid_t program) {
  target = program;
  sigset_t mask = inherited_mask;
  sigdelset(&mask, SIGCHLD);
  sigprocmask(SIG_SETMASK, &mask, NULL);
}

void signals_release(void) {
  listener = NULL;
  signals_forward_to(0);
}

void signals_restore(void) {
  for (int i = 0; i < CAUGHT; i++) sigaction(caught[i], &inherited[i], NULL);
  sigprocmask(SIG_SETMASK, &inherited_mask, NULL);
}

int signals_interruption(void) {
  return interruption;
}

void signals_forget_interruption(void) {
  interruption = 0;
}

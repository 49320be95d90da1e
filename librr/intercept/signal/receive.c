/* Waiting for a signal. Which one came, with its siginfo, is recorded, and a replay hands that back
 * after the send that caused it. pause and sigsuspend take their signal as sigwait does, and then
 * call its handler themselves, so that it runs at a known place. */
#include <string.h>
#include <unistd.h>

#include "intercept/cancel.h"
#include "intercept/handle.h"
#include "intercept/input/clock.h"
#include "intercept/signal/signals.h"
#include "runtime/serial/scene.h"
#include "runtime/serial/serial.h"

/* The payload of EVENT_SIGNAL_TAKE. */
struct receipt {
  uint8_t info[48]; /* all of a siginfo_t that the kernel fills */
  uint32_t seconds_waited;
  uint32_t origin;
};

enum origin {
  FROM_THIS_PROCESS,
  FROM_ITS_DOING, /* a timer or a child, which will send it again in a replay */
  FROM_OUTSIDE,
};

static enum origin origin_of(const siginfo_t *info) {
  const int signal = info->si_signo;
  if (info->si_code == SI_TIMER || signal == SIGCHLD) return FROM_ITS_DOING;
  if (info->si_code <= 0) return info->si_pid == runtime.process ? FROM_THIS_PROCESS : FROM_OUTSIDE;
  const bool timer = signal == SIGALRM || signal == SIGVTALRM || signal == SIGPROF;
  return timer ? FROM_ITS_DOING : FROM_OUTSIDE;
}

static time_t seconds_now(void) {
  struct timespec now = {0};
  SYSCALL(SYS_clock_gettime, CLOCK_MONOTONIC, &now);
  return now.tv_sec;
}

/* Takes the real signal that corresponds to a recorded one, or it would stay pending. Returns false
 * if that was due but is not there: its handler has had it. */
static bool use_up(int signal, const struct receipt *receipt) {
  const uint64_t bit = signal_bit(signal);
  struct timespec patience = {0};
  if (receipt->origin == FROM_THIS_PROCESS) signals_await_senders();
  if (receipt->origin == FROM_ITS_DOING) patience.tv_sec = receipt->seconds_waited + 2;
  long result = -EINTR;
  while (result == -EINTR) result = SYSCALL(SYS_rt_sigtimedwait, &bit, NULL, &patience, sizeof bit);
  return result > 0 || receipt->origin == FROM_OUTSIDE;
}

void signals_note_read(int signal) {
  signals_order_change();
  if (runtime.mode & MODE_FOLLOW && signal_is_valid(signal))
    use_up(signal, &(struct receipt){.origin = FROM_THIS_PROCESS});
}

struct taking {
  enum outcome outcome;
  bool is_fresh; /* no handler has run for it */
  siginfo_t info;
};

static void take_really(struct taking *taking, struct receipt *receipt, const sigset_t *set,
                        const struct timespec *timeout) {
  const int error = errno;
  const time_t start = seconds_now();
  const int result = serial_is_on() ? REAL(sigtimedwait)(set, &taking->info, timeout)
                                    : CANCELLABLE(REAL(sigtimedwait)(set, &taking->info, timeout));
  if (result < 0) taking->outcome = errno == EINTR ? OUTCOME_INTERRUPTED : OUTCOME_TIMED_OUT;
  errno = error;
  receipt->seconds_waited = (uint32_t)(seconds_now() - start);
  receipt->origin = origin_of(&taking->info);
  memcpy(receipt->info, &taking->info, sizeof receipt->info);
}

struct awaiting {
  uint64_t bits;
  const struct handle *handle;
};

/* It runs in other threads, to which the kernel shows only what is pending for the process. */
static bool is_pending(const struct step *step) {
  const struct awaiting *awaiting = step->context;
  uint64_t pending = 0;
  SYSCALL(SYS_rt_sigpending, &pending, sizeof pending);
  if (own_handle && own_handle != awaiting->handle) pending &= ~own_handle->sent_signals;
  return (pending | load_relaxed(&awaiting->handle->sent_signals)) & awaiting->bits;
}

static void note_what_is_left(void) {
  uint64_t pending = 0;
  SYSCALL(SYS_rt_sigpending, &pending, sizeof pending);
  fetch_and(&own_handle->sent_signals, pending);
}

static void let_others_run(const sigset_t *set, const struct timespec *timeout) {
  note_what_is_left();
  const struct deadline deadline = timeout ? clock_after(timeout) : (struct deadline){0};
  const struct step step = {.kind = EVENT_SIGNAL_TAKE,
                            .flags = STEP_POLLS_KERNEL | STEP_FROM_OUTSIDE | STEP_INTERRUPTIBLE,
                            .is_ready = is_pending,
                            .context = &(struct awaiting){signal_bits(set), own_handle},
                            .deadline = timeout ? &deadline : NULL};
  CANCELLABLE_DO(serial_wait(&step));
}

static struct taking take(const sigset_t *set, const struct timespec *timeout) {
  struct taking taking = {.is_fresh = true};
  struct receipt receipt = {0};
  const bool follows = runtime.mode & MODE_FOLLOW;
  if (serial_is_on()) let_others_run(set, timeout);
  if (!follows)
    take_really(&taking, &receipt, set, serial_is_on() ? &(struct timespec){0} : timeout);
  if (!timeout && taking.outcome != OUTCOME_READY) taking.outcome = OUTCOME_INTERRUPTED;

  struct step step = {.kind = EVENT_SIGNAL_TAKE, .object = object_builtin(BUILTIN_SIGNALS)};
  seam_begin(&step);
  if (follows) taking.outcome = step.outcome;
  step.outcome = taking.outcome;
  const bool taken = taking.outcome == OUTCOME_READY;
  if (taken) {
    if (follows) seam_read_payload(&receipt, sizeof receipt);
    memcpy(&taking.info, receipt.info, sizeof receipt.info);
    step.value = (uint64_t)taking.info.si_signo;
    step.payload = &receipt;
    step.payload_size = sizeof receipt;
  }
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  if (follows && taken) taking.is_fresh = use_up(taking.info.si_signo, &receipt);
  return taking;
}

EXPORT int sigtimedwait(const sigset_t *set, siginfo_t *info, const struct timespec *timeout) {
  const bool valid = !timeout || (timeout->tv_sec >= 0 && (uint64_t)timeout->tv_nsec < SECOND);
  FORWARD_UNLESS(valid, sigtimedwait, set, info, timeout);
  cancel_point();
  if (!local.thread) return CANCELLABLE(REAL(sigtimedwait)(set, info, timeout));
  const struct taking taking = take(set, timeout);
  if (taking.outcome == OUTCOME_INTERRUPTED) signals_await_handler();
  if (taking.outcome != OUTCOME_READY) {
    errno = taking.outcome == OUTCOME_INTERRUPTED ? EINTR : EAGAIN;
    return -1;
  }
  if (info) *info = taking.info;
  return taking.info.si_signo;
}

EXPORT int sigwaitinfo(const sigset_t *set, siginfo_t *info) {
  return sigtimedwait(set, info, NULL);
}

EXPORT int sigwait(const sigset_t *set, int *signal) {
  FORWARD_IF_ALONE(sigwait, set, signal);
  for (;;) {
    cancel_point();
    if (!local.thread) return CANCELLABLE(REAL(sigwait)(set, signal));
    const struct taking taking = take(set, NULL);
    if (taking.outcome != OUTCOME_READY) continue;
    *signal = taking.info.si_signo;
    return 0;
  }
}

/* The start of the wait is an event, so that a replay sends no signal before the thread is there.
 */
static int suspend(uint64_t blocked) {
  sigset_t awaited;
  sigemptyset(&awaited);
  struct step step = {.kind = EVENT_SIGNAL_AWAIT, .object = object_builtin(BUILTIN_SIGNALS)};
  seam_begin(&step);
  awaited.__val[0] = signals_handled() & ~blocked;
  blocked = (blocked | signal_bits(&awaited)) & ~signals_kept_open();
  const uint64_t before = signals_mask(SIG_SETMASK, blocked);
  seam_end(&step, ACCESS_WRITE);

  cancel_point();
  struct taking taking = take(&awaited, NULL);
  if (taking.outcome != OUTCOME_READY) {
    signals_await_handler();
  } else if (taking.is_fresh) {
    signals_deliver(&taking.info, blocked);
  }
  signals_mask(SIG_SETMASK, before);
  errno = EINTR;
  return -1;
}

EXPORT int sigsuspend(const sigset_t *blocked) {
  FORWARD_IF_ALONE(sigsuspend, blocked);
  cancel_point();
  return local.thread ? suspend(signal_bits(blocked)) : CANCELLABLE(REAL(sigsuspend)(blocked));
}

EXPORT int pause(void) {
  FORWARD_IF_ALONE(pause, );
  cancel_point();
  return local.thread ? suspend(signals_mask(SIG_BLOCK, 0)) : CANCELLABLE(REAL(pause)());
}

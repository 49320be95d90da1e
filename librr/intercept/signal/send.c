/* Signals that the program sends to itself. Sending one is an event on the object that receiving
 * one writes too. The real signal follows the step, since its handler may run in the sender. */
#include <pthread.h>
#include <unistd.h>

#include "intercept/handle.h"
#include "intercept/input/ids.h"
#include "intercept/signal/signals.h"
#include "intercept/thread.h"
#include "runtime/ending.h"

bool signals_sent_abort;
static uint32_t under_way;

void signals_await_senders(void) {
  enum { TRIES = 10000 }; /* the sender's own handler may never return */
  for (int try = 0; try < TRIES && load_ordered(&under_way); try++) nap(100 * MICROSECOND);
}

void signals_order_change(void) {
  if (!thread_has_company()) return;
  struct step step = {.kind = EVENT_SIGNAL_AWAIT, .object = object_builtin(BUILTIN_SIGNALS)};
  seam_begin(&step);
  seam_end(&step, ACCESS_WRITE);
}

static bool blocks(const struct handle *handle, int signal) {
  const uint64_t blocked =
      handle == own_handle ? signals_mask(SIG_BLOCK, 0) : load_relaxed(&handle->blocked_signals);
  return signal != SIGKILL && blocked & signal_bit(signal);
}

enum route { TO_SELF, TO_OTHER_THREAD, TO_PROCESS };

/* `target` is a thread that is sure to be offered the signal, or NULL. Returns whether the signal
 * counts as under way. */
static bool announce(int signal, struct handle *target, enum route route) {
  const bool to_self = route == TO_SELF;
  if (!signal_is_valid(signal)) return false;
  if (signal == SIGABRT && !to_self) store_relaxed(&signals_sent_abort, true);
  if (to_self) handling.raised = signal;
  if (!local.thread) return false;
  struct step step = {.kind = EVENT_SIGNAL_SEND,
                      .object = object_builtin(BUILTIN_SIGNALS),
                      .value = (uint64_t)signal};
  seam_begin(&step);
  if (!to_self) fetch_add(&under_way, 1);
  if (target && route != TO_PROCESS) fetch_or(&target->sent_signals, signal_bit(signal));
  seam_end(&step, ACCESS_WRITE);
  if (target && !load_relaxed(&target->ended) && signals_is_fatal(signal) &&
      !blocks(target, signal))
    ending_announce(EVENT_CRASH, signal);
  return !to_self;
}

static int sent(bool counted, int result) {
  if (counted) fetch_sub(&under_way, 1);
  handling.raised = 0;
  return result;
}

#define SEND(signal, target, route, call)                  \
  __extension__({                                          \
    const bool counted_ = announce(signal, target, route); \
    sent(counted_, call);                                  \
  })

EXPORT int raise(int signal) {
  FORWARD_IF_ALONE(raise, signal);
  return SEND(signal, own_handle, TO_SELF, REAL(raise)(signal));
}

/* A handler must not wait for the table of handles. */
static struct handle *target_of(pthread_t id) {
  return local.thread ? handle_find(id) : NULL;
}

static enum route route_to(pthread_t id) {
  return pthread_equal(id, pthread_self()) ? TO_SELF : TO_OTHER_THREAD;
}

EXPORT int pthread_kill(pthread_t id, int signal) {
  FORWARD_IF_ALONE(pthread_kill, id, signal);
  return SEND(signal, target_of(id), route_to(id), REAL(pthread_kill)(id, signal));
}

EXPORT int pthread_sigqueue(pthread_t id, int signal, const union sigval value) {
  FORWARD_IF_ALONE(pthread_sigqueue, id, signal, value);
  return SEND(signal, target_of(id), route_to(id), REAL(pthread_sigqueue)(id, signal, value));
}

EXPORT int tgkill(pid_t process, pid_t thread, int signal) {
  process = ids_to_live(process);
  thread = ids_to_live(thread);
  FORWARD_UNLESS(process == runtime.process, tgkill, process, thread, signal);
  const bool to_self = thread == SYSCALL(SYS_gettid);
  return SEND(signal, to_self ? own_handle : NULL, to_self ? TO_SELF : TO_OTHER_THREAD,
              REAL(tgkill)(process, thread, signal));
}

EXPORT int kill(pid_t process, int signal) {
  process = ids_to_live(process);
  FORWARD_UNLESS(process == runtime.process, kill, process, signal);
  return SEND(signal, own_handle, TO_PROCESS, REAL(kill)(process, signal));
}

EXPORT int killpg(pid_t group, int signal) {
  return REAL(killpg)(ids_to_live(group), signal);
}

EXPORT int sigqueue(pid_t process, int signal, const union sigval value) {
  process = ids_to_live(process);
  FORWARD_UNLESS(process == runtime.process, sigqueue, process, signal, value);
  return SEND(signal, own_handle, TO_PROCESS, REAL(sigqueue)(process, signal, value));
}

#include "launch/debugger/debuggee.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "launch/debugger/handover.h"
#include "launch/process.h"
#include "launch/reports.h"
#include "launch/signals.h"

#define POLL_INTERVAL (10 * MILLISECOND)

enum {
  POLLS_TO_STOP = 50, /* after which the trap must have been blocked */
  POLLS_TO_END = 100, /* of running on end: longer than a function that the user calls from gdb */
};

int debuggee_start(struct session *session, int channel_id, struct error *error) {
  struct debuggee *debuggee = session->options->debuggee;
  struct channel *channel = session->channel;
  channel->process = session->process = debuggee->process;
  channel->debugged = true;
  channel->stop_thread = debuggee->stop_thread;
  channel->stop_event = debuggee->stop_event;
  if (debuggee->stop_event) channel->mode |= MODE_STOP;
  debuggee->paused = false;
  debuggee->last_look = session->now;

  struct command command = session->options->command;
  command.environment =
      spawn_environment(command.environment ? command.environment : environ, channel_id, error);
  if (!command.environment) return STATUS_TROUBLE;
  const bool sent = handover_send(debuggee->socket, &command);
  spawn_free_environment(command.environment);
  return sent || fail(error, "gdb has gone") ? 0 : STATUS_TROUBLE;
}

static bool is_gone(pid_t process) {
  return kill(process, 0) != 0;
}

bool debuggee_has_ended(struct session *session) {
  if (!is_gone(session->process)) return false;
  session->options->debuggee->process = 0;
  signals_forget_interruption(); /* a Ctrl-C was meant for gdb */
  int status = 0;
  if (!process_wait_status(session->options->debuggee->pidfd, &status)) {
    session_end(session, session->channel->io.output_closed ? ENDING_EXITED : ENDING_CUT);
  } else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
    session_end(session, ENDING_CUT);
  } else {
    session->ending.kind = WIFEXITED(status) ? ENDING_EXITED : ENDING_SIGNALED;
    session->ending.code = (uint32_t)(WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
  }
  return true;
}

static void postpone(uint64_t *moment, uint64_t delay) {
  if (*moment) *moment += delay;
}

bool debuggee_is_paused(struct session *session) {
  struct debuggee *debuggee = session->options->debuggee;
  if (!session->looking && !debuggee->paused) return false;
  const bool was_paused = debuggee->paused;
  const uint64_t elapsed = session->now - debuggee->last_look;
  debuggee->paused = process_is_held(session->process);
  debuggee->last_look = session->now;
  if (was_paused || debuggee->paused) {
    postpone(&session->replay.caught_up_at, elapsed);
    postpone(&session->replay.signalled_at, elapsed);
    session->watch.still_since = session->patience.last_look = session->now;
  }
  /* A thread that gdb steps through the exit is nearly always held, and must still be let go. */
  return debuggee->paused && !load_acquire(&session->channel->finishing);
}

static int interest(const struct session *session, const struct slot *slot) {
  const struct channel *channel = session->channel;
  const struct thread_report *report = reports_recorded(session, slot->thread);
  if (channel->fault && slot == &channel->slots[channel->culprit]) return 4;
  if (channel->stop_event && slot->thread == channel->stop_thread) return 3;
  if (report ? report->kind == EVENT_THREAD_JOIN : slot->attempt.event.kind == EVENT_THREAD_JOIN)
    return 0;
  return report && report->waits_for != NO_THREAD ? 2 : 1;
}

static pid_t most_interesting_thread(const struct session *session) {
  const struct slot *best = NULL;
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    if (slot->tid && (!best || interest(session, slot) > interest(session, best))) best = slot;
  }
  return best ? best->tid : session->process;
}

void debuggee_hold(struct session *session) {
  const pid_t process = session->process, thread = most_interesting_thread(session);
  session_say(session, "the run cannot go on from here; it is stopped for you to look at");
  tgkill(process, thread, SIGTRAP);
  bool was_held = false;
  for (unsigned polls = 0; polls < POLLS_TO_END && !is_gone(process); polls++) {
    if (process_is_held(process)) was_held = true, polls = 0;
    if (polls == POLLS_TO_STOP && !was_held) tgkill(process, thread, SIGSTOP);
    nap(POLL_INTERVAL);
  }
}

#include "launch/run.h"

#include <stdlib.h>
#include <sys/wait.h>

#include "launch/accesses.h"
#include "launch/cause.h"
#include "launch/debugger/debuggee.h"
#include "launch/divergence.h"
#include "launch/heap_fault.h"
#include "launch/io.h"
#include "launch/names.h"
#include "launch/observer/inbox.h"
#include "launch/process.h"
#include "launch/reports.h"
#include "launch/scripts.h"
#include "launch/signals.h"
#include "launch/streams.h"
#include "launch/symbols.h"
#include "launch/watch.h"
#include "support/clock.h"

#define LOOK_INTERVAL (20 * MILLISECOND)
#define LAYOVER_LOOK_INTERVAL (2 * MILLISECOND) /* only a look ends a layover */
#define FLUSH_INTERVAL (200 * MILLISECOND)      /* what is lost at most if the launcher is killed */

static uint32_t manner_of(const struct command *command) {
  if (command->flags & TRACE_SERIAL) return MODE_SERIAL;
  return command->flags & TRACE_CHAOS ? MODE_CHAOS : 0U;
}

static uint32_t mode_of(const struct run_options *options) {
  return (options->output ? MODE_LOG : 0U) | (options->trace ? MODE_FOLLOW : 0U) |
         (options->sequences ? MODE_SCRIPT : 0U) | manner_of(&options->command);
}

static void open_writer(struct session *session) {
  const struct run_options *options = session->options;
  if (!options->output) return;
  struct command stored = options->command;
  stored.edition = session->channel->edition;
  if (options->omit_environment) stored.environment = NULL;
  session->writer = trace_writer_open(options->output->descriptor, options->output->name, &stored);
}

static void flush(struct session *session) {
  struct error error;
  session->flushed = session->now;
  if (session->writer && !trace_writer_flush(session->writer, &error))
    session_fail(session, error.message);
}

static void pump(struct session *session) {
  const struct run_options *options = session->options;
  const bool due = session->now - session->flushed >= FLUSH_INTERVAL;
  accesses_answer(session);
  names_pump(session, false);
  io_pump(session);
  streams_pump(session, due);
  if (options->observer) inbox_pump(session, false);
  if (due || (session->writer && trace_writer_failed(session->writer))) flush(session);
  struct error error;
  if (options->publish_early && !session->failed && load_acquire(&session->channel->images) &&
      !trace_file_publish(options->output, &error))
    session_fail(session, error.message);
}

static void watch(struct session *session) {
  const struct run_options *options = session->options;
  const bool serial = session->channel->mode & MODE_SERIAL;
  if (options->debuggee && debuggee_is_paused(session)) return;
  if (serial)
    serial_watch(&session->watch.serial, session->channel, session->process, session->now);
  if (load_acquire(&session->channel->fault) && !options->runs_on) {
    divergence_of_fault(session);
  } else if (serial && serial_ending(session->channel) != ENDING_CUT) {
    reports_end_stuck(session, serial_ending(session->channel));
  } else if (options->timeout > 0 &&
             (double)(session->now - session->started) >= options->timeout * SECOND) {
    reports_end_stuck(session, ENDING_TIMEOUT);
  } else if (options->trace) {
    watch_replay(session);
  } else if (options->sequences) {
    watch_script(session);
  } else if (serial) {
    watch_serial_run(session);
  } else {
    watch_free_run(session);
  }
}

static bool has_ended(struct session *session) {
  if (session->options->debuggee) return debuggee_has_ended(session);
  siginfo_t info = {0};
  waitid(P_PID, (id_t)session->process, &info, WEXITED | WNOHANG | WNOWAIT);
  if (!info.si_pid) return false;
  session->ending.kind = info.si_code == CLD_EXITED ? ENDING_EXITED : ENDING_SIGNALED;
  session->ending.code = (uint32_t)info.si_status;
  process_reap(session->process);
  return true;
}

static void supervise(struct session *session) {
  struct channel *channel = session->channel;
  const uint64_t interval =
      channel->layovers.count || session->options->runs_on ? LAYOVER_LOOK_INTERVAL : LOOK_INTERVAL;
  for (uint64_t next_look = session->started + interval;;) {
    const uint32_t bell = load_ordered(&channel->bell);
    if (has_ended(session)) return;
    session->now = clock_now();
    session->looking = session->now >= next_look;
    if (session->looking) next_look = session->now + interval;
    pump(session);
    if (!session->over) watch(session);
    if (session->over) break;
    store_ordered(&channel->launcher_sleeps, 1);
    futex_wait_for(&channel->bell, bell,
                   channel->mode & MODE_SERIAL ? SERIAL_LOOK_INTERVAL : next_look - session->now);
    store_relaxed(&channel->launcher_sleeps, 0);
  }
  if (session->options->debuggee) debuggee_hold(session);
  if (session->options->trace && session->ending.kind == ENDING_DIVERGED) io_bar_writers(session);
  kill(session->process, SIGKILL);
  process_reap(session->process);
}

static void fail_handshake(struct session *session) {
  char *cause = format_text(
      session->channel->images
          ? "%s called exec on a program that the runtime could not follow into; "
            "a static or set-user-ID one ignores the preload"
          : "the runtime did not start in %s: the program or its interpreter is static or "
            "set-user-ID, or it died while it was being loaded",
      session->options->command.path);
  session_fail(session, cause);
  free(cause);
}

/* The process has ended by itself. */
static void judge_ending(struct session *session) {
  const struct channel *channel = session->channel;
  const bool interrupted = signals_interruption();
  if (channel->fault) {
    divergence_of_fault(session);
  } else if ((!channel->images || channel->execing) && !interrupted) {
    fail_handshake(session);
  } else {
    if (session->ending.kind == ENDING_SIGNALED) reports_crash(session);
    if (interrupted) return;
    if (session->options->trace) watch_replay_ended(session);
    if (session->options->sequences) watch_script_ended(session);
  }
}

static void close_writer(struct session *session) {
  struct error error;
  if (session->writer && !trace_writer_finish(session->writer, &session->ending, &error))
    session_fail(session, error.message);
}

static void free_session(struct session *session) {
  signals_release();
  names_free(session);
  scripts_free(session);
  free(session->streams.started.items);
  free(session->watch.glances.items);
  if (session->symbols) symbols_close(session->symbols);
  segment_destroy(session->channel);
}

/* Returns 0 once the program runs, or an enum status. */
static int start(struct session *session) {
  const struct run_options *options = session->options;
  struct error error;
  int id = -1;
  const uint64_t extra = options->serial
                             ? serial_tables_size(0)
                             : scripts_size(options->sequences) + inbox_size(options->observer);
  session->channel = segment_create(extra, &id, &error);
  if (!session->channel) {
    session_fail(session, error.message);
    return STATUS_TROUBLE;
  }
  signals_catch(session->channel);
  const int missed = signals_interruption();
  session->channel->mode = mode_of(options);
  if (options->trace) session->channel->edition = (enum edition)options->trace->command.edition;
  session->channel->seed = options->command.seed;
  session->channel->layovers = options->command.layovers;
  session->channel->pace.moves = options->moves;
  session->channel->heap.options = heap_fault_options(options->command.flags);
  if (options->sequences) scripts_install(session);
  if (options->command.flags & TRACE_SERIAL)
    serial_install(session->channel, &options->command, options->serial,
                   session->channel->scripts_offset);
  if (options->observer) inbox_install(session);
  io_prepare(session);
  streams_open(session);
  open_writer(session);
  if (session->writer && trace_writer_failed(session->writer)) flush(session);
  if (session->failed) return STATUS_TROUBLE;

  session->started = session->flushed = session->now = clock_now();
  const int status = options->debuggee ? debuggee_start(session, id, &error)
                                       : spawn(&options->command, session->channel, id,
                                               &options->redirection, &session->process, &error);
  if (status) {
    session_fail(session, error.message);
  } else {
    signals_forward_to(options->debuggee ? options->debuggee->gdb : session->process);
    /* One that came between two runs had nowhere to go. */
    if (missed && !options->debuggee) kill(session->process, missed);
  }
  return status;
}

static void note_how_far(const struct session *session, struct run_result *result) {
  result->shown = io_shown(session);
  result->may_start_again = session->ending.kind == ENDING_DIVERGED &&
                            (session->channel->fault || !streams_all_caught_up(session)) &&
                            !cause_is_known(session) && result->shown.digest &&
                            !result->interruption;
  if (!result->may_start_again) return;
  result->misprinted = session->channel->fault == FAULT_OTHER_OUTPUT;
  result->blamed = session->channel->pace.blamed;
  result->instructions = session->channel->pace.instructions;
  if (session->channel->fault && session->channel->culprit < session->channel->slot_count)
    result->misstep = session->channel->slots[session->channel->culprit].attempt.event;
  result->standing = session->streams.standing;
  FOR_EACH_LIVE_SLOT(slot, session->channel) layovers_note_place(&result->standing, slot);
}

struct run_result run_program(const struct run_options *options) {
  struct session session = {.options = options};
  const int refusal = start(&session);
  if (!refusal) {
    supervise(&session);
    signals_forward_to(0);
    session.ending.nanoseconds = clock_now() - session.started;
    session.ending.gaps = session.channel->gaps;
    names_pump(&session, true);
    streams_drain_last(&session);
    if (options->observer) inbox_pump(&session, true);
    io_complete_ending(&session);
    if (!session.over) judge_ending(&session);
    if (options->trace && !signals_interruption()) io_judge_replay(&session);
  }
  close_writer(&session);
  struct run_result result = {.status = refusal ? refusal : status_of_ending(&session.ending),
                              .ending = session.ending,
                              .recorded = session.writer && !session.failed,
                              .interruption = signals_interruption()};
  if (!refusal) {
    result.threads = session.channel->last_thread + 1;
    if (options->trace) note_how_far(&session, &result);
  }
  free_session(&session);
  return result;
}

/* Runs that follow a trace. An ending that came from outside the program, a signal or our own
 * verdict, is repeated once every thread has done all that it did in the recording. */
#include <inttypes.h>
#include <signal.h>

#include "launch/cause.h"
#include "launch/divergence.h"
#include "launch/patience.h"
#include "launch/reports.h"
#include "launch/stall.h"
#include "launch/streams.h"
#include "launch/watch.h"

/* After its last event a thread ran on for a time that no trace tells. */
#define LAST_STRETCH (200 * MILLISECOND)
#define LEAST_LAYOVER (100 * MILLISECOND)
#define TIME_TO_DIE (2 * SECOND)
#define DOUBT (2 * SECOND) /* that a handler or a foreign thread may still move something */

static const struct ending *recorded_ending(const struct session *session) {
  return &session->options->trace->ending;
}

static void spread_relaxed_roles(struct session *session) {
  const uint32_t relaxed = load_ordered(&session->channel->relaxed_roles);
  if (relaxed == session->replay.relaxed_roles && !(relaxed && session->looking)) return;
  session->replay.relaxed_roles = relaxed;
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    const uint32_t role = UINT32_C(1) << event_info(slot->expected.kind % EVENT_KIND_LIMIT)->role;
    if (segment_state(slot) == STATE_TURN && relaxed & role) segment_poke(slot);
  }
}

/* Gives up one best-effort order that a thread waits for, the least valuable first. Returns whether
 * there was any. */
static bool relax_awaited_role(struct session *session, enum patience patience) {
  static const struct {
    enum event_role role;
    enum patience lasts_until;
  } orders[] = {
      {ROLE_PACE, PATIENCE_TRIED}, {ROLE_HEAP, PATIENCE_THIN}, {ROLE_OUTPUT, PATIENCE_THIN}};
  uint32_t awaited = 0;
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    if (segment_state(slot) == STATE_TURN)
      awaited |= UINT32_C(1) << event_info(slot->expected.kind % EVENT_KIND_LIMIT)->role;
  }
  for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
    if (!(awaited >> orders[i].role & 1) || patience < orders[i].lasts_until) continue;
    fetch_or(&session->channel->relaxed_roles, UINT32_C(1) << orders[i].role);
    spread_relaxed_roles(session);
    session->patience.waited = 0;
    return true;
  }
  return false;
}

static bool may_finish(const struct session *session, uint32_t finishing) {
  const struct channel *channel = session->channel;
  if (!load_acquire(&channel->execing)) return streams_all_caught_up(session);
  /* Later images have events and threads of their own. A creator catches up just before its child
   * gets a slot, hence the second look. */
  const struct slot *caller = &channel->slots[finishing - 1];
  return streams_others_caught_up(session, caller) && !load_ordered(&channel->births) &&
         streams_others_caught_up(session, caller);
}

static void end_at_the_cut(struct session *session) {
  const struct trace *trace = session->options->trace;
  const bool cut = trace->ending.kind == ENDING_CUT;
  session_say(session, "%s %s; replayed the %" PRIu64 " events up to there", trace->name,
              cut ? "is cut short: its recording was not closed"
                  : "is the recording of a replay, and ends where that diverged",
              streams_events_followed(session));
  session->failed = cut;
  session_end(session, trace->ending.kind);
}

static void repeat_signal(struct session *session) {
  if (!session->replay.signalled_at) {
    session->replay.signalled_at = session->now;
    kill(session->process, (int)recorded_ending(session)->code);
  } else if (session->now - session->replay.signalled_at >= TIME_TO_DIE) {
    session->ending.code = recorded_ending(session)->code; /* it is blocked or handled this time */
    session_end(session, ENDING_SIGNALED);
  }
}

/* Whether each thread that was blocked for good has come to that same wait. */
static bool waits_are_repeated(struct session *session) {
  bool all = true;
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    const struct thread_report *report = reports_recorded(session, slot->thread);
    if (!report || report->activity != ACTIVITY_BLOCKED) continue;
    const struct event *tried = &slot->attempt.event;
    if (segment_state(slot) != STATE_PAST_END) {
      all &= segment_state(slot) == STATE_BLOCKED || load_acquire(&slot->idle_spell);
    } else if (event_is_numbered(report->kind) &&
               (tried->kind != report->kind ||
                (tried->object && tried->object != report->object))) {
      divergence_of_last_wait(session, slot, report);
      return false;
    }
  }
  return all;
}

/* Returns whether the ending is in hand. */
static bool repeat_ending(struct session *session, const struct stall *stall) {
  if (!session->replay.caught_up_at) session->replay.caught_up_at = session->now;
  const enum ending_kind kind = recorded_ending(session)->kind;
  if (kind == ENDING_EXITED || session->replay.released) return false;
  if (kind == ENDING_DEADLOCK && !waits_are_repeated(session)) return session->over;
  if (!stall->total && session->now - session->replay.caught_up_at < LAST_STRETCH) return true;
  if (kind == ENDING_SIGNALED) {
    repeat_signal(session);
  } else if (kind == ENDING_CUT || kind == ENDING_DIVERGED) {
    end_at_the_cut(session);
  } else {
    reports_end_stuck(session, kind);
  }
  return true;
}

static void give_up(struct session *session, const char *why) {
  /* The streams of a cut trace stop at different moments, so its last turns may never come. */
  if (recorded_ending(session)->kind == ENDING_CUT) {
    end_at_the_cut(session);
  } else {
    divergence_of_stall(session, why);
  }
}

/* A thread that spins on an atomic, or sleeps in a loop, never comes to rest. */
static bool end_a_layover(struct session *session, const struct stall *stall) {
  const uint64_t longest = LEAST_LAYOVER + recorded_ending(session)->nanoseconds;
  if (!stall->total && session->patience.waited < longest) return false;
  if (layovers_release_one(session->channel)) {
    session->patience.waited = 0;
    return true;
  }
  if (load_acquire(&session->channel->fault)) divergence_of_fault(session); /* it has run on */
  return session->over;
}

void watch_replay(struct session *session) {
  spread_relaxed_roles(session);
  const uint32_t finishing = load_ordered(&session->channel->finishing);
  if (finishing && may_finish(session, finishing)) {
    watch_release_finisher(session, finishing);
    return;
  }
  if (!session->looking) return;
  const struct stall stall = stall_look(session);
  streams_pump(session, false); /* so that no thread that has ended still counts as unborn */
  if (streams_all_caught_up(session)) {
    if (load_ordered(&session->channel->finishing) || repeat_ending(session, &stall)) return;
  }
  const enum patience patience = patience_look(session, streams_progress(session));
  if (end_a_layover(session, &stall)) return;
  if (relax_awaited_role(session, stall.total ? PATIENCE_LOST : patience)) return;
  if (stall.total && (stall.certain || stall.length >= DOUBT)) {
    if (!finishing || !may_finish(session, finishing)) give_up(session, "no thread can move");
  } else if (patience >= (session->options->runs_on ? PATIENCE_TRIED : PATIENCE_LOST)) {
    give_up(session, "the next recorded event does not come (" PATIENCE_VARIABLE " waits longer)");
  }
}

void watch_replay_ended(struct session *session) {
  const struct ending *recorded = recorded_ending(session), *actual = &session->ending;
  if (recorded->kind == ENDING_CUT || recorded->kind == ENDING_DIVERGED) {
    end_at_the_cut(session);
  } else if (!streams_all_caught_up(session) || actual->kind != recorded->kind) {
    divergence_of_ending(session);
  } else if (actual->code != recorded->code) {
    /* A program that was changed may well judge the same order differently. */
    if (actual->kind == ENDING_EXITED && cause_program_differs(session)) {
      session_say(session, "the order was replayed, but the recorded program exited with status %u",
                  recorded->code);
    } else {
      divergence_of_ending(session);
    }
  }
}

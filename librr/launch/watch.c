/* Runs that follow no trace: recordings, and runs under sequences given as text. */
#include "launch/watch.h"

#include "launch/divergence.h"
#include "launch/patience.h"
#include "launch/reports.h"
#include "launch/scripts.h"
#include "launch/stall.h"

#define DOUBT_WORTH_A_WORD (3 * SECOND)

static bool any_is_doomed(const struct session *session) {
  for (uint32_t index = 0; index < session->watch.glances.count; index++)
    if (stall_is_doomed(session, index)) return true;
  return false;
}

static void voice_doubt(struct session *session, uint64_t length) {
  if (length < DOUBT_WORTH_A_WORD || session->watch.warned) return;
  session_say(session,
              "every thread waits, but a signal handler or a timer could still move "
              "one; Ctrl-C or --timeout ends the run and keeps the trace");
  session->watch.warned = true;
}

static void judge_stall(struct session *session, const struct stall *stall) {
  if (stall->total && stall->certain) {
    reports_end_stuck(session, stall->spinning ? ENDING_LIVELOCK : ENDING_DEADLOCK);
  } else if (any_is_doomed(session)) {
    reports_end_stuck(session, ENDING_DEADLOCK);
  } else if (stall->total) {
    voice_doubt(session, stall->length);
  }
}

void watch_free_run(struct session *session) {
  if (!session->looking) return;
  const struct stall stall = stall_look(session);
  judge_stall(session, &stall);
}

/* The runtime has halted any stall that is certain. */
void watch_serial_run(struct session *session) {
  if (load_acquire(&session->channel->serial.watch.stuck) > STUCK_ON_OUTSIDE)
    voice_doubt(session, session->now - session->watch.serial.since);
}

void watch_release_finisher(struct session *session, uint32_t finishing) {
  struct channel *channel = session->channel;
  if (finishing > channel->slot_count) return;
  session->replay.released = !load_acquire(&channel->execing);
  store_ordered(&channel->finishing, 0);
  segment_poke(&channel->slots[finishing - 1]);
}

static uint64_t scripted_events(const struct session *session) {
  uint64_t events = 0;
  FOR_EACH_LIVE_SLOT(slot, session->channel) events += load_relaxed(&slot->scripted_events);
  return events;
}

void watch_script(struct session *session) {
  const uint32_t finishing = load_ordered(&session->channel->finishing);
  const bool finished = scripts_are_finished(session);
  if (finishing && (finished || load_acquire(&session->channel->execing))) {
    watch_release_finisher(session, finishing);
    return;
  }
  if (!session->looking) return;
  const struct stall stall = stall_look(session);
  const bool held_back = stall.for_turn || finishing;
  if (stall.total && (held_back || stall.certain) && !scripts_are_finished(session)) {
    divergence_of_stall(session, "no thread can move");
  } else if (patience_look(session, held_back ? scripted_events(session) : session->now) ==
             PATIENCE_LOST) {
    divergence_of_stall(session, "the next event of a sequence does not come");
  } else if (!held_back) {
    judge_stall(session, &stall);
  }
}

void watch_script_ended(struct session *session) {
  if (!scripts_are_finished(session)) divergence_of_ending(session);
}

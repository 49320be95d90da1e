#include "launch/divergence.h"

#include <inttypes.h>
#include <stdlib.h>

#include "launch/cause.h"
#include "launch/names.h"
#include "launch/reports.h"
#include "launch/scripts.h"
#include "launch/stacks.h"
#include "launch/streams.h"
#include "launch/wording.h"
#include "trace/cursor.h"
#include "trace/dependency.h"
#include "trace/describe.h"

enum { PRINTED_THREADS = 16 };

static void print_stack(struct session *session, const struct slot *slot) {
  struct stack stack = stacks_read(session, slot);
  describe_stack(session->options->messages, &stack);
  stack_free(&stack);
}

static void conclude(struct session *session) {
  cause_print(session);
  session_end(session, ENDING_DIVERGED);
}

static bool is_an_end(enum event_kind kind) {
  return kind == EVENT_THREAD_END || kind == EVENT_EXIT || kind == EVENT_CRASH;
}

static const char *headline(enum fault fault, const struct slot *slot) {
  const enum event_kind expected = slot->expected.kind, actual = slot->attempt.event.kind;
  if (fault == FAULT_UNSCRIPTED) return "did more than the sequences allow";
  if (fault == FAULT_OTHER_OUTPUT) return "did not print as it did in the recording";
  if (fault == FAULT_OTHER_OBJECT) return "went to another object";
  if (fault == FAULT_OTHER_VERSION) return "found the object at another version";
  if (fault == FAULT_OTHER_RESULT) return "got another result";
  if (actual == EVENT_CRASH) return "crashed, which it did not do here in the recording";
  if (actual == EVENT_ACCESSES) return "made more memory accesses than it did in the recording";
  if (event_orders_memory(expected))
    return "made fewer memory accesses than it did in the recording";
  if (is_an_end(actual) && !is_an_end(expected)) return "ended early";
  if (is_an_end(expected) && !is_an_end(actual)) return "did more than it did in the recording";
  return "did something else";
}

static void report_wrong_event(struct session *session, enum fault fault, struct slot *slot) {
  FILE *out = session->options->messages;
  session_say(session, "the replay diverged at event %" PRIu64 " of thread %" PRIu32 ": it %s",
              slot->events + 1, slot->thread, headline(fault, slot));
  fputs("  expected: ", out);
  if (fault == FAULT_UNSCRIPTED) {
    fputs("no more events of this thread on that object", out);
  } else {
    wording_expected(session, slot->thread, &slot->expected);
  }
  fputs("\n  actual:   ", out);
  wording_attempt(session, &slot->attempt);
  fputc('\n', out);
  print_stack(session, slot);
  conclude(session);
}

void divergence_of_fault(struct session *session) {
  struct channel *channel = session->channel;
  const enum fault fault = load_acquire(&channel->fault);
  channel->complaint[sizeof channel->complaint - 1] = '\0';
  if (fault == FAULT_LIMIT || channel->culprit >= channel->slot_count) {
    session_fail(session, channel->complaint);
    return;
  }
  struct slot *slot = &channel->slots[channel->culprit];
  if (fault == FAULT_BAD_STREAM) {
    char *cause = format_text("%s is damaged: event %" PRIu64 " of thread %" PRIu32 " is not valid",
                              session->options->trace->name, slot->events + 1, slot->thread);
    session_fail(session, cause);
    free(cause);
    return;
  }
  stacks_await(slot);
  names_pump(session, false);
  report_wrong_event(session, fault, slot);
}

void divergence_of_last_wait(struct session *session, struct slot *slot,
                             const struct thread_report *recorded) {
  slot->expected = (struct event){.kind = recorded->kind, .object = recorded->object};
  stacks_collect(session, &slot, 1);
  const bool same_kind = recorded->kind == slot->attempt.event.kind;
  report_wrong_event(session, same_kind ? FAULT_OTHER_OBJECT : FAULT_OTHER_EVENT, slot);
}

/* The recorded event after those that the thread has followed. */
static void print_next_recorded(struct session *session, const struct slot *slot) {
  struct cursor *cursor = cursor_open(session->options->trace, slot->thread);
  struct error error;
  while (cursor_next(cursor, &error) == NEXT_FOUND) {
    if (!event_is_numbered(cursor->event.kind)) continue;
    if (cursor->number + cursor->event.count <= slot->events + 1) continue;
    fputs("; expected: ", session->options->messages);
    wording_expected(session, slot->thread, &cursor->event);
    break;
  }
  cursor_close(cursor);
}

static void print_position(struct session *session, const struct slot *slot, enum state state) {
  FILE *out = session->options->messages;
  fprintf(out, "thread %" PRIu32 ", at event %" PRIu64 ", ", slot->thread, slot->events + 1);
  if (state == STATE_TURN && slot->expected.kind == EVENT_AFTER) {
    fprintf(out, "waits for memory access %" PRIu64 " of thread %" PRIu32, slot->expected.value,
            slot->waits_for - 1);
  } else if (state == STATE_TURN) {
    fputs("waits for its turn to ", out);
    wording_expected(session, slot->thread, &slot->expected);
    fprintf(out, "; the object is at version %" PRIu64, slot->attempt.event.version);
  } else if (state == STATE_FINISHING) {
    fputs("would end the process, but others have events left", out);
  } else if (state == STATE_PAST_END || state == STATE_BLOCKED || slot->idle_spell) {
    fputs(state == STATE_PAST_END ? "has no recorded event left for: " : "is blocked in: ", out);
    wording_attempt(session, &slot->attempt);
  } else {
    fputs("is running, or blocked where librr cannot see", out);
    if (session->options->trace) print_next_recorded(session, slot);
  }
  fputc('\n', out);
}

void divergence_of_stall(struct session *session, const char *why) {
  struct slot *slots[PRINTED_THREADS];
  enum state states[PRINTED_THREADS];
  size_t count = 0, live = 0;
  /* A thread that does not wait for its turn is likelier to be the one that holds the rest up. */
  for (int waiting = 0; waiting <= 1; waiting++) {
    FOR_EACH_LIVE_SLOT(slot, session->channel) {
      const enum state state = segment_state(slot);
      if ((state == STATE_TURN) != waiting || live++ >= PRINTED_THREADS) continue;
      states[count] = state;
      slots[count++] = slot;
    }
  }
  stacks_collect(session, slots, count);
  names_pump(session, false);
  session_say(session, "the replay diverged: %s", why);
  if (session->options->sequences) scripts_report_unfinished(session);
  for (size_t i = 0; i < count; i++) {
    print_position(session, slots[i], states[i]);
    print_stack(session, slots[i]);
  }
  if (live > count) fprintf(session->options->messages, "and %zu more threads\n", live - count);
  conclude(session);
}

static void print_threads_behind(struct session *session) {
  FILE *out = session->options->messages;
  size_t printed = 0;
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    if (!streams_is_behind(session, slot) || printed++ >= PRINTED_THREADS) continue;
    fprintf(out, "  thread %" PRIu32 " ended early, at event %" PRIu64, slot->thread,
            slot->events + 1);
    print_next_recorded(session, slot);
    fputc('\n', out);
  }
  if (session->streams.unborn)
    fprintf(out, "  %" PRIu32 " recorded threads were never created\n", session->streams.unborn);
}

void divergence_of_ending(struct session *session) {
  FILE *out = session->options->messages;
  const struct trace *trace = session->options->trace;
  session_say(session, "the replay diverged: the program ended %s",
              trace && streams_all_caught_up(session) ? "in another way" : "with events left");
  if (trace) {
    fputs("  expected: ", out);
    describe_ending(out, &trace->ending);
    fputs("\n  actual:   ", out);
    describe_ending(out, &session->ending);
    fputc('\n', out);
    print_threads_behind(session);
  } else {
    scripts_report_unfinished(session);
  }
  conclude(session);
}

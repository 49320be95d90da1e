/* The events that order memory accesses in a program built with rrcc. A thread's hooks count from
 * 1, apart from its events, and its stream places things among them:
 *
 *     ACCESSES n      the thread makes its next n accesses
 *     ACCESS_TOTAL n  it makes those up to number n; ends the stream of a thread that was cut off
 *     PEER t          the dependencies that follow are on thread t, and at first on thread 0
 *     AFTER d         its next access waits until the peer is past a certain access: at the
 *                     peer's next hook or event
 *     AFTER_AWAY d    the same, where the peer may make no further hook or event for long
 *
 * The number of that access is coded against the one before it. Free of dependencies, because the
 * runtime includes it too. */
#ifndef LIBRR_TRACE_DEPENDENCY_H
#define LIBRR_TRACE_DEPENDENCY_H

#include "trace/event.h"

enum { DEPENDENCY_LINES = 32 };

/* The state that encoder and decoder keep in step. All zero at the start of a stream. */
struct dependency_codec {
  uint64_t accesses; /* how many the stream has told of */
  uint32_t peer;
  uint64_t last[DEPENDENCY_LINES]; /* thread t uses line t % DEPENDENCY_LINES */
};

static inline bool event_orders_memory(enum event_kind kind) {
  return kind >= EVENT_ACCESSES && kind <= EVENT_AFTER_AWAY;
}

/* The value of an AFTER event for the peer's access `number`: a difference, with its sign last. */
static inline uint64_t dependency_put(struct dependency_codec *codec, uint64_t number) {
  uint64_t *last = &codec->last[codec->peer % DEPENDENCY_LINES];
  const uint64_t difference = number - *last;
  *last = number;
  return difference << 1 ^ -(difference >> 63);
}

/* Takes in one of the five events. For a dependency, returns the number of the access of
 * codec->peer that access codec->accesses + 1 waits for; otherwise 0. */
static inline uint64_t dependency_get(struct dependency_codec *codec, const struct event *event) {
  const uint64_t value = event->value;
  if (event->kind == EVENT_AFTER || event->kind == EVENT_AFTER_AWAY)
    return codec->last[codec->peer % DEPENDENCY_LINES] += value >> 1 ^ -(value & 1);
  if (event->kind == EVENT_ACCESSES) codec->accesses += value;
  if (event->kind == EVENT_ACCESS_TOTAL && value > codec->accesses) codec->accesses = value;
  if (event->kind == EVENT_PEER) codec->peer = (uint32_t)value;
  return 0;
}

#endif
